set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
# The kit's TBB needs macOS 13.
set(zig_target aarch64-macos.13.0)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
set(CMAKE_INSTALL_NAME_TOOL false CACHE FILEPATH "CMake asks for it, but nothing is installed")
set(INKRAY_KIT_EMBREE ${INKRAY_KIT}/embree/link-only.dylib)
