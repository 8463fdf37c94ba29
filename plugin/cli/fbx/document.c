#include "fbx/document.h"

#include <stdlib.h>

typedef struct Entry {
    int64_t id;
    Object *object;
} Entry;

bool object_is(const Object *object, const char *kind, const char *subtype)
{
    return strcmp(object->kind, kind) == 0 && (!subtype || strcmp(object->subtype, subtype) == 0);
}

const Link *next_link(const Link *link, const char *kind, const char *subtype)
{
    while (link && !object_is(link->object, kind, subtype))
        link = link->next;
    return link;
}

Object *linked_object(const Link *first, const char *kind, const char *subtype)
{
    const Link *link = next_link(first, kind, subtype);
    return link ? link->object : NULL;
}

Object *input_to(const Object *object, const char *property, const char *kind)
{
    FOR_EACH_LINK (link, object->inputs, kind, NULL)
        if (strcmp(link->property, property) == 0)
            return link->object;
    return NULL;
}

const Record *find_property(const Object *object, const char *name)
{
    const Record *lists[] = {object->properties, object->defaults};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        FOR_EACH_RECORD (property, lists[i], "P")
            if (strcmp(record_text(property, 0), name) == 0)
                return property;
    return NULL;
}

float property_number(const Object *object, const char *name, float fallback)
{
    double number = record_number(find_property(object, name), FIRST_PROPERTY_VALUE, NAN);
    return fabs(number) <= FLT_MAX ? (float)number : fallback;
}

int property_choice(const Object *object, const char *name, int count, int fallback)
{
    float number = property_number(object, name, -1);
    return is_index(number, (size_t)count) ? (int)number : fallback;
}

bool property_vector(const Object *object, const char *name, float *vector)
{
    const Record *property = find_property(object, name);
    double first = record_number(property, FIRST_PROPERTY_VALUE, NAN);
    for (size_t i = 0; i < 3 && !isnan(first); i++)
        vector[i] = (float)record_number(property, FIRST_PROPERTY_VALUE + i, first);
    return !isnan(first);
}

/* A kind has one template, for the first of its classes in the file: a camera's, say, is no use
 * to a light. */
static const Record *defaults_of(const Fbx *fbx, const Object *object)
{
    FOR_EACH_RECORD (type, find_record(&fbx->root, "Definitions"), "ObjectType") {
        if (strcmp(record_text(type, 0), object->kind) != 0)
            continue;
        FOR_EACH_RECORD (template, type, "PropertyTemplate")
            if (!object_is(object, "NodeAttribute", NULL) ||
                strstr(record_text(template, 0), object->subtype))
                return find_record(template, "Properties70");
    }
    return NULL;
}

/* Text has "Model::Hips". Binary has "Hips", a zero and the rest. */
static const char *name_of(Fbx *fbx, const Record *record)
{
    const char *name = record_text(record, 1), *colons = fbx->is_text ? strstr(name, "::") : NULL;
    return valid_text(&fbx->asset->arena, colons ? colons + 2 : name);
}

static int64_t id_at(const Record *record, size_t index)
{
    return isnan(record_number(record, index, NAN)) ? 0 : record->values[index].integer;
}

static int by_id(const void *a, const void *b)
{
    int64_t first = ((const Entry *)a)->id, second = ((const Entry *)b)->id;
    return (first > second) - (first < second);
}

static Object *find_object(const Fbx *fbx, const Entry *entries, int64_t id)
{
    const Entry *entry = bsearch(&(Entry){id}, entries, fbx->object_count, sizeof *entry, by_id);
    return entry && id ? entry->object : NULL;
}

static void connect(Fbx *fbx, Object *from, Object *to, const char *property)
{
    Link *input = ALLOCATE(&fbx->scratch, Link, 2), *output = input + 1;
    *input = (Link){from, property};
    *output = (Link){to, property, from->outputs};
    *(to->inputs ? &to->last_input->next : &to->inputs) = input; /* their order matters */
    to->last_input = input;
    from->outputs = output;
}

bool fbx_read_objects(Fbx *fbx)
{
    const Record *list = find_record(&fbx->root, "Objects");
    size_t count = 0;
    for (const Record *record = list ? list->children : NULL; record; record = record->next)
        count++;
    if (count && !find_record(&fbx->root, "Connections"))
        return fail("the file is cut off before its connections");
    fbx->objects = ALLOCATE(&fbx->scratch, Object, count);
    Entry *entries = ALLOCATE(&fbx->scratch, Entry, count);
    for (const Record *record = list ? list->children : NULL; record; record = record->next) {
        Object *object = &fbx->objects[fbx->object_count];
        *object = (Object){.record = record,
                           .properties = find_record(record, "Properties70"),
                           .name = name_of(fbx, record),
                           .kind = record->name,
                           .subtype = record_text(record, 2),
                           .number = NONE,
                           .carrier = NONE};
        object->defaults = defaults_of(fbx, object);
        entries[fbx->object_count++] = (Entry){id_at(record, 0), object};
    }
    qsort(entries, count, sizeof *entries, by_id);
    FOR_EACH_RECORD (connection, find_record(&fbx->root, "Connections"), "C") {
        Object *from = find_object(fbx, entries, id_at(connection, 1));
        Object *to = find_object(fbx, entries, id_at(connection, 2));
        if (from && to && from != to)
            connect(fbx, from, to, record_text(connection, 3));
    }
    return true;
}

Node *fbx_add_node(Asset *asset, const char *name, Placement placement)
{
    Node *node = &asset->nodes[asset->node_count++];
    *node = empty_node(name);
    node->in_scene = true;
    node->placement = placement;
    placement_matrix(&placement, node->matrix);
    return node;
}

Node *fbx_add_carrier(Fbx *fbx, const Object *model, Placement placement)
{
    Node *node = fbx_add_node(fbx->asset, fbx->asset->nodes[model->number].name, placement);
    node->parent = model->number;
    return node;
}
