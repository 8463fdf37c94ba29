# The built-in styles are compiled in. The first is the default.
set(styles anime manga comic newsprint technical authored sketch)
set(table "")
foreach(style IN LISTS styles)
    set(file ${PROJECT_SOURCE_DIR}/plugin/styles/${style}.json)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
    string(APPEND table "{\"${style}\", \"${bytes}\"},\n")
endforeach()
file(CONFIGURE OUTPUT builtin_styles.inc CONTENT "@table@" @ONLY)

add_library(inkray_api OBJECT
    api.c api_graphs.c api_items.c api_pages.c
    api_render.c api_settings.c api_strokes.c api_tables.c
    style.c style_apply.c style_builtin.c style_chain.c style_json.c text.c)
target_link_libraries(inkray_api PUBLIC inkray_core PkgConfig::jansson)
target_include_directories(inkray_api PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(inkray_api PRIVATE INKRAY_EXPORTS INKRAY_VERSION="${PROJECT_VERSION}")

# All of the library. The C tests link it directly, to make what it calls fail.
add_library(inkray_objects INTERFACE)
target_sources(inkray_objects INTERFACE $<TARGET_OBJECTS:inkray_api> $<TARGET_OBJECTS:inkray_core>
    $<TARGET_OBJECTS:inkray_bvh> ${INKRAY_KERNEL_OBJECTS})
target_link_libraries(inkray_objects INTERFACE inkray_api inkray_bvh)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(inkray SHARED)
target_link_libraries(inkray PRIVATE inkray_objects)
if(NOT WIN32 AND NOT APPLE)
    target_link_options(inkray PRIVATE LINKER:--version-script,${exports})
endif()
target_include_directories(inkray PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/plugin/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The ABI only grows, so SOVERSION never changes.
set_target_properties(inkray PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE C LINK_DEPENDS ${exports})

install(TARGETS inkray EXPORT Inkray)
install(FILES ${PROJECT_SOURCE_DIR}/plugin/include/inkray.h TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/plugin/styles DESTINATION ${CMAKE_INSTALL_DATADIR}/inkray)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Inkray)
write_basic_package_version_file(InkrayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT Inkray NAMESPACE Inkray:: FILE InkrayConfig.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/InkrayConfigVersion.cmake DESTINATION ${package_folder})

# Paths count from the .pc file, so that they hold for any --prefix.
file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
    ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(inkray.pc.in inkray.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/inkray.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
