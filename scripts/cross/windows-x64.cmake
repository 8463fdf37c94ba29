# Clang, because GCC does not align the stack for AVX on Windows. Debian's, because Zig would
# first spend minutes on MinGW's runtime.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET x86_64-w64-mingw32)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# The Universal C Runtime, which Blender and Embree use too, in place of MinGW's default msvcrt.
set(CMAKE_C_FLAGS_INIT "-D_UCRT -D__MSVCRT_VERSION__=0xE00")
execute_process(COMMAND x86_64-w64-mingw32-gcc-win32 -print-libgcc-file-name
    OUTPUT_VARIABLE libgcc OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
cmake_path(GET libgcc PARENT_PATH libgcc_folder)
set(CMAKE_SHARED_LINKER_FLAGS_INIT "-fuse-ld=lld -s -static-libgcc -L${libgcc_folder} -lucrt")
set(CMAKE_EXE_LINKER_FLAGS_INIT ${CMAKE_SHARED_LINKER_FLAGS_INIT})
set(INKRAY_KIT_EMBREE ${INKRAY_KIT}/windows-x64/embree4.dll)
