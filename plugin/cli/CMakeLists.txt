# Debian 13's draco.pc has paths that do not exist.
find_library(DRACO_LIBRARY draco REQUIRED)
find_path(DRACO_HEADERS draco/compression/decode.h REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(tool_packages REQUIRED IMPORTED_TARGET OpenImageIO assimp libpng libwebp)
find_package(meshoptimizer REQUIRED)
find_package(ZLIB REQUIRED)

# All that stands between untrusted text and the library, apart so that it can be fuzzed.
add_library(inkray_scene STATIC
    base/arena.c base/failure.c base/files.c base/report.c base/search.c base/text.c
    image/display.c
    gltf/accessor.c gltf/buffers.c gltf/clips.c gltf/draco.cpp gltf/fields.c gltf/gltf.c
    gltf/materials.c gltf/meshes.c gltf/nodes.c gltf/optics.c gltf/primitive.c
    fbx/binary.c fbx/clips.c fbx/curves.c fbx/deformers.c fbx/document.c fbx/fbx.c fbx/geometry.c
    fbx/materials.c fbx/nodes.c fbx/optics.c fbx/records.c fbx/text.c fbx/textures.c fbx/transform.c
    ply/faces.c ply/ply.c ply/stream.c pmx/pmx.c
    gltf/vrm_avatar.c gltf/vrm_materials.c
    asset/avatar.c asset/deform.c asset/asset.c asset/paint.c asset/polygons.c asset/pose.c asset/triangulate.c
    builder/heads.c builder/overrides.c builder/reach.c builder/builder.c builder/view.c)
target_compile_definitions(inkray_scene PUBLIC _GNU_SOURCE)
target_include_directories(inkray_scene PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(inkray_scene SYSTEM PRIVATE ${DRACO_HEADERS})
target_link_libraries(inkray_scene PUBLIC inkray PkgConfig::cglm PkgConfig::jansson
    ${DRACO_LIBRARY} PkgConfig::utf8proc meshoptimizer::meshoptimizer ZLIB::ZLIB Threads::Threads m)

add_executable(inkray_tool main.c
    imported/clips.c imported/convert.c imported/import.c imported/materials.c
    imported/meshes.c imported/mtl.c imported/source.c imported/stl.c
    base/job.c base/output_file.c
    commands/command.c commands/compare.c commands/info.c commands/merge.c commands/params.c
    commands/render.c
    image/comparison.c image/decoder.cpp image/difference.cpp image/encoder.cpp
    image/encoding.c image/mosaic.c image/picture.c image/png_writer.c
    formats/formats.c
    render/film.c render/metadata.c render/pages.c render/request.c render/session.c
    builder/look.c builder/texels.c builder/textures.c)
target_link_libraries(inkray_tool PRIVATE inkray_scene PkgConfig::tool_packages)

include(GNUInstallDirs)
file(RELATIVE_PATH library_from_tool ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
# One path for both places. CMake would pad a shorter one with empty entries, which have the loader
# look for libraries in the current folder.
set_target_properties(inkray_tool PROPERTIES OUTPUT_NAME inkray
    BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN;$ORIGIN/${library_from_tool}")
install(TARGETS inkray_tool)

if(INKRAY_FUZZ)
    add_subdirectory(${PROJECT_SOURCE_DIR}/tests/fuzz fuzz)
endif()
