/* Expressions, as section "expressions" of the VRM 1.0 specification sums them. */
#include "asset/avatar.h"

#include "base/report.h"

#include <string.h>

static bool answers_to(const Expression *expression, const char *name)
{
    return same_letters(expression->name, name) ||
           (expression->preset &&
            (same_letters(expression->preset, name) || same_letters(expression->old_preset, name)));
}

static int find_expression(Asset *asset, const char *name)
{
    const Avatar *avatar = asset->avatar;
    const uint32_t count = avatar ? avatar->expression_count : 0;
    for (int exact = 1; exact >= 0; exact--)
        for (uint32_t i = 0; i < count; i++)
            if (exact ? strcmp(avatar->expressions[i].name, name) == 0
                      : answers_to(&avatar->expressions[i], name))
                return (int)i;
    Arena arena = {0};
    const char *list = NULL;
    for (uint32_t i = 0; i < count; i++)
        list = append_to_list(&arena, list, avatar->expressions[i].name);
    record_failure(EXIT_FAILED, "There is no expression '%s': the file has %s", name,
                   list ? list : "none");
    arena_release(&arena);
    return NONE;
}

static void hold_back(const Avatar *avatar, float *weights)
{
    float held[FEATURE_COUNT + 1] = {0};
    for (uint32_t i = 0; i < avatar->expression_count; i++) {
        const Expression *expression = &avatar->expressions[i];
        for (Feature feature = 0; feature < FEATURE_COUNT && weights[i] > 0; feature++)
            if (feature != expression->feature && expression->overrides[feature] != OVERRIDE_NONE)
                held[feature] += expression->overrides[feature] == OVERRIDE_BLOCK ? 1 : weights[i];
    }
    for (uint32_t i = 0; i < avatar->expression_count; i++) {
        const Expression *expression = &avatar->expressions[i];
        const float share = fminf(held[expression->feature], 1);
        const float left = expression->is_binary && share > 0 ? 0 : 1 - share;
        if (weights[i] > 0 && left == 0)
            warn("The expression '%s' does not show, as the file has another override it",
                 expression->name);
        weights[i] *= left;
    }
}

static bool move_morph(Asset *asset, const Bind *bind, float weight)
{
    Node *node = &asset->nodes[bind->owner];
    const Mesh *mesh = &asset->meshes[node->mesh];
    if (!node->expressed) {
        const float *resting = node->weights ? node->weights : mesh->weights;
        node->expressed = CLAIM(&asset->arena, float, mesh->target_count);
        node->weights = CLAIM(&asset->arena, float, mesh->target_count);
        if (failed())
            return false;
        memcpy(node->weights, resting, mesh->target_count * sizeof *resting);
    }
    node->expressed[bind->target] += weight * bind->values[0];
    node->weights[bind->target] += weight * bind->values[0];
    return true;
}

static void move_numbers(Item *material, Item *resting, const char *key, const float *targets,
                         float weight)
{
    Setting *setting = item_setting(material, key);
    for (uint32_t i = 0; setting && i < setting->count; i++) {
        const float from = item_setting(resting, key)->numbers[i];
        setting->numbers[i] += weight * (targets[i] - from);
    }
}

/* A map's own rotation is kept. */
static void move_uvs(Item *material, const Item *resting, const float *values, float weight)
{
    for (uint32_t m = 0; m < material->map_count; m++) {
        const float *from = resting->maps[m].transform;
        float to[6] = {values[0], 0, values[2], 0, values[1], values[3]};
        if (from[3] != 0 && !isnan(values[0] + values[1])) {
            const float angle = atan2f(from[3], from[0]), c = cosf(angle), s = sinf(angle);
            memcpy(to,
                   (const float[]){c * values[0], -s * values[1], values[2] + s * values[1],
                                   s * values[0], c * values[1], values[3] + (1 - c) * values[1]},
                   sizeof to);
        }
        for (int i = 0; i < 6; i++)
            if (!isnan(to[i]))
                material->maps[m].transform[i] += weight * (to[i] - from[i]);
    }
}

static bool apply_bind(Asset *asset, Item *resting, const Bind *bind, float weight)
{
    if (bind->kind == BIND_MORPH)
        return move_morph(asset, bind, weight);
    Item *material = &asset->materials[bind->owner];
    if (bind->kind == BIND_UV) {
        move_uvs(material, &resting[bind->owner], bind->values, weight);
        return true;
    }
    move_numbers(material, &resting[bind->owner], bind->key, bind->values, weight);
    if (strcmp(bind->key, "surface.color") == 0)
        move_numbers(material, &resting[bind->owner], "surface.alpha", bind->values + 3, weight);
    return true;
}

static bool apply_weights(Asset *asset, Arena *scratch, const float *weights)
{
    Item *resting = CLAIM(scratch, Item, asset->material_count);
    if (!resting)
        return false;
    memcpy(resting, asset->materials, asset->material_count * sizeof *resting);
    for (uint32_t i = 0; i < asset->avatar->expression_count; i++) {
        const Expression *expression = &asset->avatar->expressions[i];
        if (weights[i] == 0)
            continue;
        if (expression->broken_count)
            warn("%u of the binds of the expression '%s' are ignored, as they name nothing known",
                 expression->broken_count, expression->name);
        else if (!expression->bind_count)
            warn("The expression '%s' is empty in this file", expression->name);
        for (uint32_t b = 0; b < expression->bind_count; b++)
            if (!apply_bind(asset, resting, &expression->binds[b], weights[i]))
                return false;
    }
    return true;
}

bool asset_express(Asset *asset, const ExpressionWeight *wanted, int count)
{
    if (!count)
        return true;
    Arena scratch = {0};
    float *weights = ALLOCATE(&scratch, float, asset->avatar ? asset->avatar->expression_count : 0);
    for (int i = 0, found; i < count && (found = find_expression(asset, wanted[i].name)) != NONE;
         i++)
        weights[found] = asset->avatar->expressions[found].is_binary
                             ? (float)(wanted[i].weight > 0.5f)
                             : wanted[i].weight;
    if (!failed())
        hold_back(asset->avatar, weights);
    const bool ok = !failed() && apply_weights(asset, &scratch, weights);
    arena_release(&scratch);
    return ok;
}
