#include "bvh/bvh.h"
#include "bvh/embree.h"

#include <stdio.h>

const char *bvh_status_text(BvhStatus status)
{
    switch (status) {
    case BVH_OK:
        return "succeeded";
    case BVH_CANCELLED:
        return "was cancelled";
    case BVH_NO_MEMORY:
        return "ran out of memory";
    case BVH_UNSUPPORTED_CPU:
        return "does not support this processor";
    case BVH_MISSING_FEATURE:
        return "was built without ray masks, filter functions or curves";
    default:
        return "failed";
    }
}

/* Reads and clears the calling thread's error. */
static BvhStatus take_status(RTCDevice device)
{
    switch (rtcGetDeviceError(device)) {
    case RTC_ERROR_NONE:
        return BVH_OK;
    case RTC_ERROR_CANCELLED:
        return BVH_CANCELLED;
    case RTC_ERROR_OUT_OF_MEMORY:
        return BVH_NO_MEMORY;
    case RTC_ERROR_UNSUPPORTED_CPU:
        return BVH_UNSUPPORTED_CPU;
    default:
        return BVH_FAILED;
    }
}

static const char *instruction_limit(unsigned width)
{
#if defined(__x86_64__)
    return width == 16 ? ",max_isa=avx512" : width == 8 ? ",max_isa=avx2" : ",max_isa=sse2";
#else
    (void)width;
    return "";
#endif
}

/* Left alone, Embree picks trees of 4 or 8 branches by the processor's model, and they round
 * differently. simd128 asks for 4 everywhere. It also avoids a hang: Debian 12's Embree 3.13.5 is
 * miscompiled, and with 8 branches a coherent 16-ray shadow packet can loop for ever. */
BvhStatus bvh_device_create(unsigned threads, unsigned width, BvhDevice **device)
{
    char config[80];
    snprintf(config, sizeof config, "threads=%u,frequency_level=simd128%s", threads,
             instruction_limit(width));
    RTCDevice created = rtcNewDevice(config);
    if (!created) {
        BvhStatus status = take_status(NULL);
        return status == BVH_OK ? BVH_FAILED : status;
    }
    if (!rtcGetDeviceProperty(created, RTC_DEVICE_PROPERTY_RAY_MASK_SUPPORTED) ||
        !rtcGetDeviceProperty(created, RTC_DEVICE_PROPERTY_FILTER_FUNCTION_SUPPORTED) ||
        !rtcGetDeviceProperty(created, RTC_DEVICE_PROPERTY_CURVE_GEOMETRY_SUPPORTED)) {
        rtcReleaseDevice(created);
        return BVH_MISSING_FEATURE;
    }
    *device = (BvhDevice *)created;
    return BVH_OK;
}

void bvh_device_release(BvhDevice *device)
{
    if (device)
        rtcReleaseDevice((RTCDevice)device);
}

void bvh_bounds(const Bvh *bvh, float low[3], float high[3])
{
    struct RTCBounds box;
    rtcGetSceneBounds((RTCScene)bvh, &box);
    low[0] = box.lower_x, low[1] = box.lower_y, low[2] = box.lower_z;
    high[0] = box.upper_x, high[1] = box.upper_y, high[2] = box.upper_z;
}

void bvh_release(Bvh *bvh)
{
    if (bvh)
        rtcReleaseScene((RTCScene)bvh);
}

/* Runs on Embree's threads, and ThreadSanitizer cannot see that a build waits for those. */
__attribute__((no_sanitize("thread"))) static bool should_continue(void *cancel, double progress)
{
    (void)progress;
    return !atomic_load((atomic_bool *)cancel);
}

static RTCScene begin_scene(RTCDevice device, atomic_bool *cancel)
{
    RTCScene scene = rtcNewScene(device);
    if (scene) {
        /* Robust, because a ray that slipped between two triangles would get a dot of ink. */
        rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST | SCENE_FLAG_QUERY_FILTER);
        rtcSetSceneProgressMonitorFunction(scene, should_continue, (void *)cancel);
    }
    return scene;
}

static void attach(RTCScene scene, RTCGeometry geometry, uint32_t mask, uint32_t id)
{
    rtcSetGeometryMask(geometry, mask);
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(scene, geometry, id);
    rtcReleaseGeometry(geometry);
}

static BvhStatus finish_scene(RTCDevice device, RTCScene scene, atomic_bool *cancel, Bvh **bvh)
{
    BvhStatus status = take_status(device);
    if (status == BVH_OK && !scene)
        status = BVH_FAILED;
    if (status == BVH_OK && !atomic_load(cancel)) {
        rtcCommitScene(scene);
        status = take_status(device);
    }
    if (atomic_load(cancel))
        status = BVH_CANCELLED;
    if (status == BVH_OK)
        *bvh = (Bvh *)scene;
    else
        bvh_release((Bvh *)scene);
    return status;
}

BvhStatus bvh_build_mesh(BvhDevice *device, const BvhGeometry *source, atomic_bool *cancel,
                         Bvh **bvh)
{
    RTCDevice embree = (RTCDevice)device;
    const bool curves = source->curves;
    RTCScene scene = begin_scene(embree, cancel);
    RTCGeometry geometry = NULL;
    if (scene)
        geometry = rtcNewGeometry(embree, source->spheres ? RTC_GEOMETRY_TYPE_SPHERE_POINT
                                          : curves        ? RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE
                                                          : RTC_GEOMETRY_TYPE_TRIANGLE);
    if (geometry) {
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0,
                                   curves ? RTC_FORMAT_FLOAT4 : RTC_FORMAT_FLOAT3, source->points,
                                   0, (curves ? 4 : 3) * sizeof(float), source->point_count);
        if (!source->spheres)
            rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0,
                                       curves ? RTC_FORMAT_UINT : RTC_FORMAT_UINT3, source->indices,
                                       0, 3 * sizeof(uint32_t), source->primitive_count);
        attach(scene, geometry, ~0u, 0);
    }
    return finish_scene(embree, scene, cancel, bvh);
}

BvhStatus bvh_build_instances(BvhDevice *device, const BvhInstance *instances, uint32_t count,
                              atomic_bool *cancel, Bvh **bvh)
{
    RTCDevice embree = (RTCDevice)device;
    RTCScene scene = begin_scene(embree, cancel);
    for (uint32_t i = 0; scene && i < count && !atomic_load(cancel); i++) {
        RTCGeometry geometry = rtcNewGeometry(embree, RTC_GEOMETRY_TYPE_INSTANCE);
        if (!geometry)
            break;
        rtcSetGeometryInstancedScene(geometry, (RTCScene)instances[i].mesh);
        rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR,
                                instances[i].transform);
        attach(scene, geometry, instances[i].mask, instances[i].id);
    }
    return finish_scene(embree, scene, cancel, bvh);
}

static void transform_points(const BvhPart *part, float *out)
{
    const float(*columns)[3] = part->transform;
    const float *point = part->geometry.points;
    for (uint32_t i = 0; i < part->geometry.point_count; i++, point += 3)
        for (int k = 0; k < 3; k++)
            *out++ = columns[0][k] * point[0] + columns[1][k] * point[1] +
                     columns[2][k] * point[2] + columns[3][k];
}

BvhStatus bvh_build_parts(BvhDevice *device, const BvhPart *parts, uint32_t count,
                          atomic_bool *cancel, Bvh **bvh)
{
    static const RTCFilterFunctionN filters[] = {
        [BVH_FRONT] = bvh_keep_front, [BVH_BACK] = bvh_keep_back, [BVH_FILTERED] = bvh_filter_part};
    RTCDevice embree = (RTCDevice)device;
    RTCScene scene = begin_scene(embree, cancel);
    for (const BvhPart *part = parts; scene && part < parts + count && !atomic_load(cancel);
         part++) {
        RTCGeometry geometry = rtcNewGeometry(embree, RTC_GEOMETRY_TYPE_TRIANGLE);
        if (!geometry)
            break;
        float *points =
            rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                    3 * sizeof(float), part->geometry.point_count);
        if (points)
            transform_points(part, points);
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                   part->geometry.indices, 0, 3 * sizeof(uint32_t),
                                   part->geometry.primitive_count);
        rtcSetGeometryIntersectFilterFunction(geometry, filters[part->sides]);
        if (part->is_sheer)
            rtcSetGeometryOccludedFilterFunction(geometry, bvh_filter_part);
        attach(scene, geometry, part->mask, part->id);
    }
    return finish_scene(embree, scene, cancel, bvh);
}
