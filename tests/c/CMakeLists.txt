pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

set(suites values styles items graphs render threads faults properties pages strokes)
list(TRANSFORM suites REPLACE "(.+)" "test_\\1.c" OUTPUT_VARIABLE sources)
add_executable(inkray_tests main.c faults.c fixture.c random_scene.c sample.c sample_graph.c
    ${sources})
target_compile_definitions(inkray_tests PRIVATE _GNU_SOURCE)
target_link_libraries(inkray_tests PRIVATE inkray_objects PkgConfig::check)
target_link_options(inkray_tests PRIVATE
    LINKER:--wrap=malloc,--wrap=pthread_create,--wrap=rtcNewDevice)
set_target_properties(inkray_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

if(INKRAY_SANITIZE STREQUAL "thread")
    set(suites render threads)
endif()
foreach(suite IN LISTS suites)
    add_test(NAME ${suite} COMMAND inkray_tests ${suite})
    set_tests_properties(${suite} PROPERTIES ENVIRONMENT
        "TSAN_OPTIONS=halt_on_error=1:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/threads.supp'")
endforeach()
if(INKRAY_SANITIZE STREQUAL "address")
    set_property(TEST faults APPEND PROPERTY ENVIRONMENT
        "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/faults.supp'")
endif()
