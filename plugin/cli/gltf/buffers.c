/* Buffers, their views with meshopt compression, and images. */
#include "base/files.h"
#include "gltf/document.h"

#include <inttypes.h>
#include <meshoptimizer.h>
#include <string.h>
#include <strings.h>

static const char MESHOPT[] = "EXT_meshopt_compression";

static bool isDataUri(const char *uri)
{
    return strncasecmp(uri, "data:", 5) == 0;
}

static bool readDataUri(Arena *arena, const char *uri, Bytes *bytes)
{
    const char *comma = strchr(uri, ',');
    if (!comma || comma - uri < 12 || strncasecmp(comma - 7, ";base64", 7) != 0)
        return fail("its embedded data is not base64");
    return decodeBase64(arena, strchr(comma, '%') ? decodePercents(arena, comma + 1) : comma + 1,
                        bytes);
}

static bool readExternal(Gltf *gltf, const char *uri, Bytes *bytes)
{
    const char *path = findReferencedFile(&gltf->scratch, gltf->folder, uri);
    if (!path)
        return fail("the file '%s' is missing", uri);
    if (!readFile(&gltf->scratch, path, bytes))
        return failWithin("'%s'", uri);
    gltf->file_bytes += bytes->size;
    return true;
}

static bool readBuffer(Gltf *gltf, const json_t *buffer, Bytes *bytes)
{
    const char *uri = fieldText(buffer, "uri", NULL);
    uint64_t length = fieldCount(buffer, "byteLength", 0);
    if (json_is_true(json_object_get(extensionData(buffer, MESHOPT), "fallback")))
        return true;
    if (uri && !(isDataUri(uri) ? readDataUri(&gltf->scratch, uri, bytes)
                                : readExternal(gltf, uri, bytes)))
        return false;
    if (bytes->data && bytes->size < length)
        return fail("%s is cut off after %zu of its %" PRIu64 " bytes",
                    uri && !isDataUri(uri) ? uri : "it", bytes->size, length);
    return !failed();
}

bool gltfReadBuffers(Gltf *gltf, Bytes binary_chunk)
{
    const json_t *buffers = fieldArray(gltf->root, "buffers"), *buffer;
    const json_t *views = fieldArray(gltf->root, "bufferViews");
    gltf->buffers = ALLOCATE(&gltf->scratch, Bytes, json_array_size(buffers) + 1);
    gltf->views = ALLOCATE(&gltf->scratch, Bytes, json_array_size(views));
    gltf->buffers[0] = binary_chunk;
    size_t i;
    json_array_foreach (buffers, i, buffer)
        if (!readBuffer(gltf, buffer, &gltf->buffers[i]))
            return failWithin("buffer %zu", i);
    return !failed();
}

static bool sliceBuffer(const Gltf *gltf, const json_t *view, Bytes *bytes)
{
    int index = indexInto(gltf, json_object_get(view, "buffer"), "buffers");
    uint64_t offset = fieldCount(view, "byteOffset", 0), length = fieldCount(view, "byteLength", 0);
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
static bool isMeshoptLayout(MeshoptMode mode, MeshoptFilter filter, uint64_t count, uint64_t stride)
{
    if (mode != ATTRIBUTES)
        return filter == NO_FILTER && (stride == 2 || stride == 4) &&
               (mode == INDICES || count % 3 == 0);
    if (filter == OCTAHEDRAL || filter == QUATERNION)
        return stride == 8 || (stride == 4 && filter == OCTAHEDRAL);
    return stride > 0 && stride <= 256 && stride % 4 == 0;
}

static bool unpackMeshopt(Gltf *gltf, const json_t *packing, Bytes *bytes)
{
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", NULL};
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    static void (*const unfilters[])(void *, size_t, size_t) = {
        NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp};

    MeshoptMode mode = fieldChoice(packing, "mode", modes);
    MeshoptFilter filter = fieldChoice(packing, "filter", filters);
    uint64_t count = fieldCount(packing, "count", 0), stride = fieldCount(packing, "byteStride", 0);
    Bytes packed;
    if (!sliceBuffer(gltf, packing, &packed))
        return false;
    if (!isMeshoptLayout(mode, filter, count, stride))
        return fail("its meshopt mode, filter, count and stride do not go together");
    uint8_t *data = arenaClaim(&gltf->scratch, count, stride);
    if (!data)
        return false;
    if (decoders[mode](data, count, stride, packed.data, packed.size) != 0)
        return fail("its meshopt data is damaged");
    if (filter != NO_FILTER)
        unfilters[filter](data, count, stride);
    *bytes = (Bytes){data, count * stride};
    return true;
}

bool gltfView(Gltf *gltf, int index, Bytes *bytes)
{
    if (index == NONE)
        return fail("a buffer view is missing");
    Bytes *known = &gltf->views[index];
    const json_t *view = elementOf(gltf, "bufferViews", index);
    const json_t *packing = extensionData(view, MESHOPT);
    if (!known->data &&
        !(packing ? unpackMeshopt(gltf, packing, known) : sliceBuffer(gltf, view, known)))
        return failWithin("buffer view %d", index);
    *bytes = *known;
    return true;
}

static bool readImage(Gltf *gltf, const json_t *source, size_t index, Image *image)
{
    Arena *arena = &gltf->model->arena;
    const char *uri = fieldText(source, "uri", NULL);
    int view = fieldIndex(gltf, source, "bufferView", "bufferViews");
    if (failed())
        return false;
    if (uri && !isDataUri(uri)) {
        *image = referencedImage(arena, gltf->folder, uri);
        return true;
    }
    *image = (Image){.name = nameOf(gltf, source, "image", index), .problem = "it has no data"};
    if (uri && !readDataUri(arena, uri, &image->embedded)) {
        Failure damage = takeFailure();
        image->problem = arenaPrint(arena, "%s", damage.message);
    }
    if (uri || view == NONE)
        return true;
    Bytes bytes;
    uint8_t *copy = gltfView(gltf, view, &bytes) ? CLAIM(arena, uint8_t, bytes.size) : NULL;
    if (copy)
        image->embedded = (Bytes){memcpy(copy, bytes.data, bytes.size), bytes.size};
    return copy != NULL;
}

bool gltfReadImages(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *images = fieldArray(gltf->root, "images"), *image;
    model->image_count = (uint32_t)json_array_size(images);
    model->images = ALLOCATE(&model->arena, Image, model->image_count);
    size_t i;
    json_array_foreach (images, i, image)
        if (!readImage(gltf, image, i, &model->images[i]))
            return failWithin("image %zu", i);
    return !failed();
}
