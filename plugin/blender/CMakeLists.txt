find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
find_program(PATCHELF patchelf REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS inkray/*.py inkray/*.toml)
set(zip ${PROJECT_BINARY_DIR}/inkray-blender.zip)

add_custom_command(
    OUTPUT ${zip}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/make_zip.py
        --library $<TARGET_FILE:inkray> --version ${PROJECT_VERSION} --patchelf ${PATCHELF} ${zip}
    DEPENDS inkray make_zip.py private_symbols.py ${sources}
    COMMENT "Packing the Blender add-on"
    VERBATIM)
add_custom_target(inkray-blender ALL DEPENDS ${zip})
