set(processor generic)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(processor x86)
endif()

add_library(inkray_core OBJECT
    platform/processor_${processor}.c
    base/error.c base/jobs.c base/memory.c
    settings/operations.c settings/params.c settings/passes.c settings/settings.c settings/value.c
    scene/attributes.c scene/graph.c scene/mesh.c scene/scene.c scene/texture.c
    scene/sets.c
    geometry/form.c geometry/hull.c geometry/survey.c geometry/triangles.c geometry/turn.c
    geometry/head.c geometry/mass.c
    geometry/mesh_edges.c
    graph/compile.c graph/dag.c graph/emit.c graph/lower.c graph/paint.c graph/shift.c
    graph/shortcuts.c
    stage/exposure.c stage/glow.c stage/glow_patches.c
    stage/graphs.c stage/harmonics.c stage/hulls.c
    stage/instances.c stage/light_points.c stage/lights.c stage/shaders.c stage/shapes.c stage/stage.c
    stage/part_names.c stage/world.c
    roles/characters.c roles/decals.c roles/shells.c
    frame/camera.c frame/sight.c
    chains/buckets.c chains/chains.c chains/contours.c chains/cover.c chains/crumbs.c
    chains/features.c chains/joins.c chains/pieces.c chains/runs.c
    strokes/corners.c strokes/dashes.c strokes/drawing.c strokes/export.c strokes/finish.c
    strokes/hand.c strokes/looks.c strokes/pace.c strokes/pen.c strokes/pressure.c strokes/styling.c
    strokes/swell.c strokes/trail.c
    render/commit.c render/line_pass.c render/line_plan.c
    page/bytes.c page/compress.c page/curves.c page/hull_shapes.c page/markup.c page/outline.c
    page/page.c page/png.c page/psd.c page/stack.c page/stroke_paths.c page/svg.c page/tiff.c
    render/meter.c render/render.c render/room.c render/tiles.c render/trees.c)
target_include_directories(inkray_core PUBLIC
    ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/plugin/include)
target_link_libraries(inkray_core PUBLIC PkgConfig::cglm Threads::Threads m)
include(platform/platform.cmake)

# The kernel is compiled once for each instruction set, and one is chosen at run time.
set(kernel_objects "")
function(add_kernel name)
    add_library(inkray_kernel_${name} OBJECT kernel/kernel.c kernel/nodes/machine.c)
    target_link_libraries(inkray_kernel_${name} PRIVATE inkray_core)
    target_compile_definitions(inkray_kernel_${name} PRIVATE KERNEL_NAME=kernel_${name})
    target_compile_options(inkray_kernel_${name} PRIVATE
        -fno-math-errno -fno-trapping-math -ffp-contract=fast -Wno-psabi ${ARGN})
    set(kernel_objects ${kernel_objects} $<TARGET_OBJECTS:inkray_kernel_${name}> PARENT_SCOPE)
endfunction()

add_kernel(baseline)
if(processor STREQUAL x86 AND INKRAY_WIDE_KERNELS)
    target_compile_definitions(inkray_core PRIVATE HAS_WIDE_KERNELS)
    # GCC would clear and copy structs of vectors with string instructions, which start slowly.
    set(by_vectors vector_loop:4096:noalign,libcall:-1:noalign)
    if(CMAKE_C_COMPILER_ID STREQUAL GNU)
        set(tuning -mmemset-strategy=${by_vectors} -mmemcpy-strategy=${by_vectors})
    endif()
    add_kernel(avx2 -mavx2 -mfma ${tuning})
    add_kernel(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma ${tuning})
endif()
set(INKRAY_KERNEL_OBJECTS ${kernel_objects} PARENT_SCOPE)
