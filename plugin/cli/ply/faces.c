#include "ply/faces.h"

#include "image/display.h"

#include <strings.h>

/* Which number of which attribute a field holds. */
typedef struct Meaning {
    const char *name;
    int attribute, part;
} Meaning;

enum { CORNERS = ATTRIBUTE_COUNT, CORNER_UVS, TEXTURE, UNUSED };

static Meaning meaning_of(const Field *field, bool of_face)
{
    static const Meaning meanings[] = {{"x", POSITION, 0},
                                       {"y", POSITION, 1},
                                       {"z", POSITION, 2},
                                       {"nx", NORMAL, 0},
                                       {"ny", NORMAL, 1},
                                       {"nz", NORMAL, 2},
                                       {"red", COLOR, 0},
                                       {"green", COLOR, 1},
                                       {"blue", COLOR, 2},
                                       {"alpha", COLOR, 3},
                                       {"r", COLOR, 0},
                                       {"g", COLOR, 1},
                                       {"b", COLOR, 2},
                                       {"diffuse_red", COLOR, 0},
                                       {"diffuse_green", COLOR, 1},
                                       {"diffuse_blue", COLOR, 2},
                                       {"s", UV, 0},
                                       {"t", UV, 1},
                                       {"u", UV, 0},
                                       {"v", UV, 1},
                                       {"texture_u", UV, 0},
                                       {"texture_v", UV, 1},
                                       {"texture_s", UV, 0},
                                       {"texture_t", UV, 1},
                                       {"tx", UV, 0},
                                       {"ty", UV, 1},
                                       {"vertex_indices", CORNERS},
                                       {"vertex_index", CORNERS},
                                       {"texcoord", CORNER_UVS},
                                       {"texnumber", TEXTURE}};
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        const int attribute = meanings[i].attribute;
        const bool is_list = attribute == CORNERS || attribute == CORNER_UVS;
        const bool belongs = attribute == COLOR || of_face == (attribute >= CORNERS);
        if (belongs && is_list == (field->length_type.bytes > 0) &&
            !strcasecmp(field->name, meanings[i].name))
            return meanings[i];
    }
    return (Meaning){NULL, UNUSED};
}

static Meaning *meanings_of(Arena *arena, const Element *element, bool of_face)
{
    Meaning *meanings = ALLOCATE(arena, Meaning, element->field_count);
    for (uint32_t i = 0; i < element->field_count; i++)
        meanings[i] = meaning_of(&element->fields[i], of_face);
    return meanings;
}

static float read_part(PlyStream *stream, const Field *field, Meaning meaning)
{
    const float number = (float)ply_number(stream, field->type);
    if (meaning.attribute != COLOR)
        return number;
    const float white = field->type.bytes == 2 && !field->type.is_signed ? UINT16_MAX : UINT8_MAX;
    const float share = field->type.is_float && number <= 1 ? number : number / white;
    return meaning.part < 3 ? linear_from_srgb(share) : share;
}

static void allocate_attribute(Arena *arena, Vertices *vertices, int attribute, size_t count)
{
    float **values = &vertices->values[attribute];
    if (*values)
        return;
    *values = CLAIM(arena, float, count *attribute_width(attribute));
    for (size_t i = 0; *values && attribute == COLOR && i < 4 * count; i++)
        (*values)[i] = 1;
}

static void read_points(Arena *arena, const Element *element, PlyStream *stream, Polygons *polygons)
{
    const Meaning *meanings = meanings_of(arena, element, false);
    polygons->point_count = element->count;
    allocate_attribute(arena, &polygons->at_points, POSITION, element->count);
    for (uint32_t f = 0; f < element->field_count; f++)
        if (meanings[f].attribute != UNUSED)
            allocate_attribute(arena, &polygons->at_points, meanings[f].attribute, element->count);
    for (size_t i = 0; i < element->count && !failed(); i++, ply_end_item(stream)) {
        for (uint32_t f = 0; f < element->field_count; f++) {
            const Meaning meaning = meanings[f];
            if (meaning.attribute == UNUSED)
                ply_skip(stream, &element->fields[f]);
            else
                polygons->at_points.values[meaning.attribute]
                                          [i * attribute_width(meaning.attribute) + meaning.part] =
                    read_part(stream, &element->fields[f], meaning);
        }
    }
}

/* The numbers in all of one field's lists. */
static size_t count_numbers(const Element *element, const Field *wanted, PlyStream stream)
{
    size_t count = 0;
    for (size_t i = 0; i < element->count && !failed(); i++, ply_end_item(&stream)) {
        for (const Field *field = element->fields; field < element->fields + element->field_count;
             field++) {
            PlyStream ahead = stream;
            count += field == wanted ? ply_length(&ahead, field) : 0;
            ply_skip(&stream, field);
        }
    }
    return count;
}

typedef struct Faces {
    const Element *element;
    const Meaning *meanings;
    const Field *corners;
    size_t capacity; /* in corners */
    uint32_t texture_count;
    Polygons *polygons;
} Faces;

static void add_face(Polygons *polygons, uint32_t size, uint32_t slot)
{
    polygons->sizes[polygons->face_count] = size;
    polygons->slots[polygons->face_count++] = slot;
    polygons->corner_count += size;
}

static uint32_t point_index(double number)
{
    return number >= 0 && number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
}

static void read_face(const Faces *faces, PlyStream *stream)
{
    Polygons *polygons = faces->polygons;
    const size_t first = polygons->corner_count;
    float *uvs = polygons->at_corners.values[UV], *colors = polygons->at_corners.values[COLOR];
    vec4 color = {1, 1, 1, 1};
    uint32_t size = 0, slot = 0;
    for (uint32_t f = 0; f < faces->element->field_count; f++) {
        const Field *field = &faces->element->fields[f];
        const Meaning meaning = faces->meanings[f];
        if (field == faces->corners) {
            size = ply_length(stream, field);
            for (size_t c = first; c < first + size && !failed(); c++)
                polygons->points[c] = point_index(ply_number(stream, field->type));
        } else if (meaning.attribute == CORNER_UVS) {
            for (size_t i = 2 * first, end = i + ply_length(stream, field); i < end && !failed();
                 i++) {
                const float number = (float)ply_number(stream, field->type);
                if (i < 2 * faces->capacity)
                    uvs[i] = number;
            }
        } else if (meaning.attribute == TEXTURE) {
            slot = point_index(ply_number(stream, field->type));
        } else if (meaning.attribute == COLOR) {
            color[meaning.part] = read_part(stream, field, meaning);
        } else {
            ply_skip(stream, field);
        }
    }
    for (size_t c = first; colors && c < first + size; c++)
        memcpy(colors + 4 * c, color, sizeof color);
    add_face(polygons, size, slot < faces->texture_count ? slot : faces->texture_count);
}

/* An index of -1 starts a new strip. */
static void read_strips(const Faces *faces, PlyStream *stream)
{
    Polygons *polygons = faces->polygons;
    const Element *element = faces->element;
    for (const Field *field = element->fields; field < element->fields + element->field_count;
         field++) {
        if (field != faces->corners) {
            ply_skip(stream, field);
            continue;
        }
        uint32_t last[2] = {0}, run = 0;
        for (uint32_t left = ply_length(stream, field); left && !failed(); left--) {
            const uint32_t point = point_index(ply_number(stream, field->type));
            run = point == UINT32_MAX ? 0 : run + 1;
            if (run >= 3) {
                memcpy(polygons->points + polygons->corner_count,
                       (uint32_t[]){last[0], last[1], point}, 3 * sizeof point);
                add_face(polygons, 3, 0);
            }
            last[(run + 1) % 2] = point;
        }
    }
}

static void skip_element(const Element *element, PlyStream *stream)
{
    for (size_t i = 0; i < element->count && !failed(); i++, ply_end_item(stream))
        for (uint32_t f = 0; f < element->field_count && !stream->is_text; f++)
            ply_skip(stream, &element->fields[f]);
}

static void read_faces(Arena *arena, Faces faces, PlyStream *stream)
{
    const Element *element = faces.element;
    Polygons *polygons = faces.polygons;
    const bool are_strips = strcasecmp(element->name, "tristrips") == 0;
    faces.meanings = meanings_of(arena, element, true);
    for (uint32_t f = element->field_count; f-- > 0;)
        faces.corners =
            faces.meanings[f].attribute == CORNERS ? &element->fields[f] : faces.corners;
    if (!faces.corners) {
        record_failure(EXIT_FAILED, "its faces have no list named vertex_indices");
        return;
    }
    const size_t numbers = count_numbers(element, faces.corners, *stream);
    faces.capacity = are_strips ? 3 * numbers : numbers;
    polygons->points = CLAIM(arena, uint32_t, faces.capacity);
    polygons->sizes = CLAIM(arena, uint32_t, are_strips ? numbers : element->count);
    polygons->slots = CLAIM(arena, uint32_t, are_strips ? numbers : element->count);
    for (uint32_t f = 0; f < element->field_count && !are_strips; f++) {
        const int attribute = faces.meanings[f].attribute;
        if (attribute == CORNER_UVS || attribute == COLOR)
            allocate_attribute(arena, &polygons->at_corners, attribute == COLOR ? COLOR : UV,
                               faces.capacity);
    }
    for (size_t i = 0; i < element->count && !failed(); i++, ply_end_item(stream))
        (are_strips ? read_strips : read_face)(&faces, stream);
}

static bool is_one_color(const float *colors, size_t count)
{
    for (size_t i = 4; i < 4 * count; i++)
        if (colors[i] != colors[i - 4])
            return false;
    return true;
}

bool holds_faces(const Element *element)
{
    return element->count &&
           (!strcasecmp(element->name, "face") || !strcasecmp(element->name, "tristrips"));
}

bool ply_read_polygons(Arena *arena, const PlyHeader *header, PlyStream *stream, Polygons *polygons)
{
    *polygons = (Polygons){0};
    for (uint32_t i = 0; i < header->element_count && !failed(); i++) {
        const Element *element = &header->elements[i];
        if (strcasecmp(element->name, "vertex") == 0 && !polygons->at_points.values[POSITION])
            read_points(arena, element, stream, polygons);
        else if (holds_faces(element) && !polygons->sizes)
            read_faces(
                arena,
                (Faces){element, .texture_count = header->texture_count, .polygons = polygons},
                stream);
        else
            skip_element(element, stream);
    }
    for (size_t c = 0; c < polygons->corner_count && !failed(); c++)
        if (polygons->points[c] >= polygons->point_count)
            return fail("index %d is past its %u vertices", (int)polygons->points[c],
                        polygons->point_count);
    /* MeshLab may write both kinds of colour, of which one is all the same. */
    float **of_faces = &polygons->at_corners.values[COLOR];
    const float *of_points = polygons->at_points.values[COLOR];
    if (!failed() && of_points && *of_faces &&
        (!is_one_color(of_points, polygons->point_count) ||
         is_one_color(*of_faces, polygons->corner_count)))
        *of_faces = NULL;
    return !failed();
}
