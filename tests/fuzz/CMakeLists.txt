# Built by scripts/fuzz, with Clang.
foreach(target gltf set style)
    add_executable(fuzz_${target} ${target}.c)
    target_link_libraries(fuzz_${target} PRIVATE inkray_scene)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
endforeach()
target_sources(fuzz_gltf PRIVATE json_mutator.c)
target_sources(fuzz_style PRIVATE json_mutator.c)
