#include "core/settings/operations.h"

const OperationRow operation_table[OPERATION_COUNT] = {
#define OPERATION(name, traits, inputs, outputs, help)                                             \
    {{sizeof(InkOperationInfo), #name, inputs, outputs, help}, traits},
#include "core/settings/operations.def"
#undef OPERATION
};

const FeedRow feed_table[FEED_COUNT] = {
    {"surface.color", INK_KIND_MATERIAL, 3, PARAM_surface_color, PARAM_surface_color_map},
    {"surface.emission", INK_KIND_MATERIAL, 3, PARAM_surface_emission, PARAM_surface_emission_map},
    {"surface.normal", INK_KIND_MATERIAL, 3, PARAM_COUNT, PARAM_surface_normal_map},
    {"surface.alpha", INK_KIND_MATERIAL, 1, PARAM_surface_alpha, PARAM_surface_alpha_map},
    {"surface.shaded", INK_KIND_MATERIAL, 1, PARAM_surface_shaded, PARAM_COUNT},
    {"surface.holdout", INK_KIND_MATERIAL, 1, PARAM_surface_holdout, PARAM_COUNT},
    {"surface.reflect", INK_KIND_MATERIAL, 1, PARAM_surface_reflect, PARAM_COUNT},
    {"surface.refract", INK_KIND_MATERIAL, 1, PARAM_surface_refract, PARAM_COUNT},
    {"surface.ior", INK_KIND_MATERIAL, 1, PARAM_surface_ior, PARAM_COUNT},
    {"pbr.metallic", INK_KIND_MATERIAL, 1, PARAM_pbr_metallic, PARAM_pbr_metallic_map},
    {"pbr.roughness", INK_KIND_MATERIAL, 1, PARAM_pbr_roughness, PARAM_pbr_roughness_map},
    {"light.tint", INK_KIND_LIGHT, 3, PARAM_COUNT, PARAM_COUNT},
    {"world.color", INK_KIND_SCENE, 3, PARAM_world_color, PARAM_COUNT},
};

Operation operation_find(const char *name)
{
    int i = 0;
    while (i < OPERATION_COUNT && (*name != *operation_table[i].info.name ||
                                   strcmp(name, operation_table[i].info.name) != 0))
        i++;
    return (Operation)i;
}

static Sockets parse_sockets(const char *text)
{
    Sockets sockets = {0};
    for (uint8_t options = 0; *text; text += *text == ' ') {
        Socket socket = {.width = 1};
        for (; *text && *text != ' '; text++) {
            socket.choices += *text == '=' || *text == '|';
            socket.width = socket.choices ? 0 : *text == ':' ? 3 : socket.width;
        }
        socket.first = socket.choices ? options++ : sockets.numbers;
        sockets.numbers += socket.width;
        sockets.items[sockets.count++] = socket;
    }
    return sockets;
}

Signature operation_signature(Operation operation)
{
    const InkOperationInfo *info = &operation_table[operation].info;
    return (Signature){parse_sockets(info->inputs), parse_sockets(info->outputs)};
}
