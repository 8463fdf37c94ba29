find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
find_program(PATCHELF patchelf REQUIRED)

# As Blender's manifests name it.
string(TOLOWER ${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR} platform)
string(REGEX REPLACE "x86_64|amd64" x64 platform ${platform})
string(REPLACE aarch64 arm64 platform ${platform})
string(REPLACE darwin macos platform ${platform})

file(GLOB packers CONFIGURE_DEPENDS *.py)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS inkray/*.py inkray/*.toml)
set(zip ${PROJECT_BINARY_DIR}/inkray-blender.zip)
if(INKRAY_KIT)
    set(kit --kit ${INKRAY_KIT})
endif()

add_custom_command(
    OUTPUT ${zip}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/make_zip.py
        --library $<TARGET_FILE:inkray> --version ${PROJECT_VERSION} --platform ${platform} ${kit}
        --patchelf ${PATCHELF} ${zip}
    DEPENDS inkray ${packers} ${sources}
    COMMENT "Packing the Blender add-on"
    VERBATIM)
add_custom_target(inkray-blender ALL DEPENDS ${zip})
