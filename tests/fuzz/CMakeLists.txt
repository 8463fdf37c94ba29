# Built by scripts/fuzz, with Clang.
foreach(target gltf graph models set style)
    add_executable(fuzz_${target} ${target}.c)
    target_link_libraries(fuzz_${target} PRIVATE inkray_scene)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
endforeach()
target_sources(fuzz_gltf PRIVATE json_mutator.c)
target_sources(fuzz_style PRIVATE json_mutator.c)

# Nothing is rendered, and instrumenting the kernels would take most of the build.
get_directory_property(kernels DIRECTORY ${PROJECT_SOURCE_DIR}/core BUILDSYSTEM_TARGETS)
list(FILTER kernels INCLUDE REGEX "^inkray_kernel_")
foreach(kernel IN LISTS kernels)
    target_compile_options(${kernel} PRIVATE -O0 -g0 -fno-sanitize=all)
endforeach()
