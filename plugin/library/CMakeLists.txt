# The built-in styles are compiled in. The first is the default.
set(styles anime manga comic newsprint technical)
set(table "")
foreach(style IN LISTS styles)
    set(file ${PROJECT_SOURCE_DIR}/plugin/styles/${style}.json)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
    string(APPEND table "{\"${style}\", \"${bytes}\"},\n")
endforeach()
file(CONFIGURE OUTPUT builtin_styles.inc CONTENT "@table@" @ONLY)

add_library(inkray SHARED
    api.c api_items.c api_render.c api_settings.c api_tables.c style.c style_apply.c style_json.c
    text.c ${INKRAY_KERNEL_OBJECTS})
target_link_libraries(inkray PRIVATE inkray_core inkray_bvh PkgConfig::jansson)
target_include_directories(inkray
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/plugin/include>
    PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(inkray PRIVATE INKRAY_VERSION="${PROJECT_VERSION}")
set_target_properties(inkray PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
