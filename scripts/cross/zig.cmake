# What the toolchains that use Zig share. Zig brings the C library of each system and version.
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES INKRAY_KIT)
set(CMAKE_C_COMPILER ${INKRAY_KIT}/zig/zig cc -target ${zig_target})
# With these in CMake's probes too, Zig builds its runtime once, and no sanitizer.
set(CMAKE_C_FLAGS_INIT "-O3 -g0")
set(CMAKE_SHARED_LINKER_FLAGS_INIT -s)
set(CMAKE_EXE_LINKER_FLAGS_INIT ${CMAKE_SHARED_LINKER_FLAGS_INIT})
set(CMAKE_SKIP_RPATH ON)
