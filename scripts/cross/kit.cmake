# Embree, cglm and Jansson from the folder that kit.sh fills, in place of the system's.
add_library(embree INTERFACE IMPORTED)
target_include_directories(embree INTERFACE ${INKRAY_KIT}/embree/usr/include)
target_link_libraries(embree INTERFACE ${INKRAY_KIT_EMBREE})
set(embree_VERSION_MAJOR 4)

add_library(PkgConfig::cglm INTERFACE IMPORTED)
target_include_directories(PkgConfig::cglm INTERFACE ${INKRAY_KIT}/cglm/include)

# Jansson is built in. Its own build would spend longer on probing than on compiling.
set(json_inline inline)
foreach(feature long_long localeconv atomic_builtins sync_builtins)
    set(json_have_${feature} 1)
endforeach()
configure_file(${INKRAY_KIT}/jansson/src/jansson_config.h.in jansson/jansson_config.h)
file(CONFIGURE OUTPUT jansson/jansson_private_config.h CONTENT "")
file(GLOB jansson_sources ${INKRAY_KIT}/jansson/src/*.c)
add_library(jansson OBJECT ${jansson_sources})
target_include_directories(jansson SYSTEM PUBLIC
    ${INKRAY_KIT}/jansson/src ${PROJECT_BINARY_DIR}/jansson)
target_compile_definitions(jansson PRIVATE
    HAVE_ATOMIC_BUILTINS HAVE_STDINT_H HAVE_UNISTD_H HAVE_FCNTL_H HAVE_OPEN HAVE_CLOSE HAVE_READ
    USE_URANDOM USE_WINDOWS_CRYPTOAPI)
set_target_properties(jansson PROPERTIES C_EXTENSIONS ON COMPILE_OPTIONS "")
add_library(PkgConfig::jansson INTERFACE IMPORTED)
target_link_libraries(PkgConfig::jansson INTERFACE jansson $<TARGET_OBJECTS:jansson>)
