set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
# Blender's own minimum, which Rocky 8 has.
set(zig_target x86_64-linux-gnu.2.28)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
# Zig turns this off, and the AVX-512 kernel needs it. Alone it allows no instruction.
string(APPEND CMAKE_C_FLAGS_INIT " -mevex512")
file(GLOB INKRAY_KIT_EMBREE ${INKRAY_KIT}/linux-x64/libembree4*)
