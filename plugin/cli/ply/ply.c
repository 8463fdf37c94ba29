#include "ply/ply.h"

#include "asset/paint.h"
#include "base/files.h"
#include "ply/faces.h"

#include <strings.h>

static void make_materials(Asset *asset, const PlyHeader *header, const char *folder, Mesh *mesh)
{
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
        Item *material = &asset->materials[asset->material_count++];
        Paint paint = plain_paint(1);
        material->name = "default";
        if (slot < header->texture_count) {
            Image image = referenced_image(&asset->arena, folder, header->textures[slot]);
            paint.maps[ROLE_COLOR].image = asset_add_image(asset, image);
            material->name = header->texture_count > 1 ? image.name : material->name;
        }
        paint_material(asset, &paint, material);
        mesh->materials[slot] = (int)slot;
    }
}

static bool check_has_faces(const PlyHeader *header)
{
    uint32_t points = 0;
    for (const Element *element = header->elements;
         element < header->elements + header->element_count; element++) {
        if (holds_faces(element))
            return true;
        points = strcasecmp(element->name, "vertex") == 0 ? element->count : points;
    }
    return fail("it holds %u points and no faces; make a surface of them first, as MeshLab can",
                points);
}

static bool make_scene(Asset *asset, const PlyHeader *header, const Polygons *polygons,
                       const char *path, Arena *scratch)
{
    Mesh *mesh = asset_add_only_mesh(asset, valid_text(&asset->arena, file_name_of(path)));
    for (size_t f = 0; f < polygons->face_count; f++)
        if (polygons->slots[f] >= mesh->slot_count)
            mesh->slot_count = polygons->slots[f] + 1;
    asset->materials = CLAIM(&asset->arena, Item, mesh->slot_count);
    if (failed() || !mesh_from_polygons(asset, mesh, polygons, scratch, NULL))
        return false;
    make_materials(asset, header, folder_of(scratch, path), mesh);
    return true;
}

bool ply_read(Asset *asset, Bytes file, const char *path)
{
    Arena scratch = {.allowance = asset->arena.allowance = allowance_for(file.size)};
    PlyHeader header;
    PlyStream stream;
    Polygons polygons;
    bool ok = ply_open(&scratch, file, &header, &stream) && check_has_faces(&header) &&
              ply_read_polygons(&scratch, &header, &stream, &polygons) &&
              make_scene(asset, &header, &polygons, path, &scratch);
    arena_release(&scratch);
    return ok;
}
