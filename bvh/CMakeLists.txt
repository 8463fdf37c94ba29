find_package(embree 4 QUIET)
if(NOT embree_FOUND)
    find_package(embree 3.13 REQUIRED)
endif()

add_library(inkray_bvh OBJECT build.c trace.c)
target_include_directories(inkray_bvh PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(inkray_bvh PRIVATE EMBREE_MAJOR=${embree_VERSION_MAJOR})
target_link_libraries(inkray_bvh PRIVATE embree)
