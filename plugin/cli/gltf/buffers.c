/* Buffers, their views with meshopt compression, and images. */
#include "base/files.h"
#include "gltf/document.h"

#include <inttypes.h>
#include <meshoptimizer.h>
#include <string.h>
#include <strings.h>

static const char MESHOPT[] = "EXT_meshopt_compression";

static bool is_data_uri(const char *uri)
{
    return strncasecmp(uri, "data:", 5) == 0;
}

static bool read_data_uri(Arena *arena, const char *uri, Bytes *bytes)
{
    const char *comma = strchr(uri, ',');
    if (!comma || comma - uri < 12 || strncasecmp(comma - 7, ";base64", 7) != 0)
        return fail("its embedded data is not base64");
    return decode_base64(arena, strchr(comma, '%') ? decode_percents(arena, comma + 1) : comma + 1,
                         bytes);
}

static bool read_external(Gltf *gltf, const char *uri, Bytes *bytes)
{
    const char *path = find_referenced_file(&gltf->scratch, gltf->folder, uri);
    if (!path)
        return fail("the file '%s' is missing", uri);
    if (!read_file(&gltf->scratch, path, bytes))
        return fail_within("'%s'", uri);
    gltf->file_bytes += bytes->size;
    return true;
}

static bool read_buffer(Gltf *gltf, const json_t *buffer, Bytes *bytes)
{
    const char *uri = field_text(buffer, "uri", NULL);
    uint64_t length = field_count(buffer, "byteLength", 0);
    if (json_is_true(json_object_get(extension_data(buffer, MESHOPT), "fallback")))
        return true;
    if (uri && !(is_data_uri(uri) ? read_data_uri(&gltf->scratch, uri, bytes)
                                  : read_external(gltf, uri, bytes)))
        return false;
    if (bytes->data && bytes->size < length)
        return fail("%s is cut off after %zu of its %" PRIu64 " bytes",
                    uri && !is_data_uri(uri) ? uri : "it", bytes->size, length);
    return !failed();
}

bool gltf_read_buffers(Gltf *gltf, Bytes binary_chunk)
{
    const json_t *buffers = field_array(gltf->root, "buffers"), *buffer;
    const json_t *views = field_array(gltf->root, "bufferViews");
    gltf->buffers = ALLOCATE(&gltf->scratch, Bytes, json_array_size(buffers) + 1);
    gltf->views = ALLOCATE(&gltf->scratch, Bytes, json_array_size(views));
    gltf->buffers[0] = binary_chunk;
    size_t i;
    json_array_foreach (buffers, i, buffer)
        if (!read_buffer(gltf, buffer, &gltf->buffers[i]))
            return fail_within("buffer %zu", i);
    return !failed();
}

static bool slice_buffer(const Gltf *gltf, const json_t *view, Bytes *bytes)
{
    int index = index_into(gltf, json_object_get(view, "buffer"), "buffers");
    uint64_t offset = field_count(view, "byteOffset", 0),
             length = field_count(view, "byteLength", 0);
    if (index == NONE || failed())
        return false;
    Bytes buffer = gltf->buffers[index];
    if (!buffer.data)
        return fail("buffer %d has no data", index);
    if (offset + length > buffer.size)
        return fail("it runs past the end of buffer %d", index);
    *bytes = (Bytes){buffer.data + offset, length};
    return true;
}

typedef enum MeshoptMode { ATTRIBUTES, TRIANGLES, INDICES } MeshoptMode;
typedef enum MeshoptFilter { NO_FILTER, OCTAHEDRAL, QUATERNION, EXPONENTIAL } MeshoptFilter;

/* meshoptimizer only asserts these. */
static bool is_meshopt_layout(MeshoptMode mode, MeshoptFilter filter, uint64_t count,
                              uint64_t stride)
{
    if (mode != ATTRIBUTES)
        return filter == NO_FILTER && (stride == 2 || stride == 4) &&
               (mode == INDICES || count % 3 == 0);
    if (filter == OCTAHEDRAL || filter == QUATERNION)
        return stride == 8 || (stride == 4 && filter == OCTAHEDRAL);
    return stride > 0 && stride <= 256 && stride % 4 == 0;
}

static bool unpack_meshopt(Gltf *gltf, const json_t *packing, Bytes *bytes)
{
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", NULL};
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    static void (*const unfilters[])(void *, size_t, size_t) = {
        NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp};

    MeshoptMode mode = field_choice(packing, "mode", modes);
    MeshoptFilter filter = field_choice(packing, "filter", filters);
    uint64_t count = field_count(packing, "count", 0),
             stride = field_count(packing, "byteStride", 0);
    Bytes packed;
    if (!slice_buffer(gltf, packing, &packed))
        return false;
    if (!is_meshopt_layout(mode, filter, count, stride))
        return fail("its meshopt mode, filter, count and stride do not go together");
    uint8_t *data = arena_claim(&gltf->scratch, count, stride);
    if (!data)
        return false;
    if (decoders[mode](data, count, stride, packed.data, packed.size) != 0)
        return fail("its meshopt data is damaged");
    if (filter != NO_FILTER)
        unfilters[filter](data, count, stride);
    *bytes = (Bytes){data, count * stride};
    return true;
}

bool gltf_view(Gltf *gltf, int index, Bytes *bytes)
{
    if (index == NONE)
        return fail("a buffer view is missing");
    Bytes *known = &gltf->views[index];
    const json_t *view = element_of(gltf, "bufferViews", index);
    const json_t *packing = extension_data(view, MESHOPT);
    if (!known->data &&
        !(packing ? unpack_meshopt(gltf, packing, known) : slice_buffer(gltf, view, known)))
        return fail_within("buffer view %d", index);
    *bytes = *known;
    return true;
}

static bool read_image(Gltf *gltf, const json_t *source, size_t index, Image *image)
{
    Arena *arena = &gltf->asset->arena;
    const char *uri = field_text(source, "uri", NULL);
    int view = field_index(gltf, source, "bufferView", "bufferViews");
    if (failed())
        return false;
    if (uri && !is_data_uri(uri)) {
        *image = referenced_image(arena, gltf->folder, uri);
        return true;
    }
    *image = (Image){.name = name_of(gltf, source, "image", index), .problem = "it has no data"};
    if (uri && !read_data_uri(arena, uri, &image->embedded)) {
        Failure damage = take_failure();
        image->problem = arena_print(arena, "%s", damage.message);
    }
    if (uri || view == NONE)
        return true;
    Bytes bytes;
    uint8_t *copy = gltf_view(gltf, view, &bytes) ? CLAIM(arena, uint8_t, bytes.size) : NULL;
    if (copy)
        image->embedded = (Bytes){memcpy(copy, bytes.data, bytes.size), bytes.size};
    return copy != NULL;
}

bool gltf_read_images(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *images = field_array(gltf->root, "images"), *image;
    asset->image_count = (uint32_t)json_array_size(images);
    asset->images = ALLOCATE(&asset->arena, Image, asset->image_count);
    size_t i;
    json_array_foreach (images, i, image)
        if (!read_image(gltf, image, i, &asset->images[i]))
            return fail_within("image %zu", i);
    return !failed();
}
