#include "core/stage/graphs.h"

static const Item *owner_at(const Scene *scene, size_t index)
{
    return index ? scene->slots.items[index - 1].item : &scene->self;
}

InkStatus stage_update_graphs(Stage *stage, Scene *scene, InkError *error)
{
    const size_t count = scene->slots.count + 1;
    if (!LIST_RESERVE(&scene->memory, stage->graphs, count - stage->graphs.count))
        return FAIL_MEMORY(error);
    while (stage->graphs.count < count)
        stage->graphs.items[stage->graphs.count++] = (KeptGraph){0};
    for (size_t i = 0; i < count; i++) {
        const Item *owner = owner_at(scene, i);
        if (!owner || owner->graph.revision != stage->graphs.items[i].revision)
            kept_graph_free(&scene->memory, &stage->graphs.items[i]);
    }
    return INK_OK;
}

/* What the item sets itself comes before its graph. */
static GraphNeeds needs_of(const Item *item, const Params *params)
{
    GraphNeeds needs = {.alpha_mode = !settings_has(&item->settings, PARAM_surface_alpha_mode),
                        .brightest = params->print_screen == PRINT_SHADE};
    if (params->glow_enabled)
        needs.glowing =
            1u << (params->surface_unlit && params->surface_color_glows ? FEED_COLOR
                                                                        : FEED_EMISSION);
    for (Feed feed = 0; feed < FEED_COUNT; feed++)
        if (!settings_has(&item->settings, feed_table[feed].param) &&
            !settings_has(&item->settings, feed_table[feed].map))
            needs.feeds |= 1u << feed;
    if ((params->surface_model != MODEL_PBR && params->highlight_strength == 0) ||
        params->surface_unlit)
        needs.feeds &= ~(1u << FEED_METALLIC | 1u << FEED_ROUGHNESS);
    if (!needs.alpha_mode && params->surface_alpha_mode == ALPHA_OPAQUE)
        needs.feeds &= ~(1u << FEED_ALPHA);
    return needs;
}

static InkStatus compile(Stage *stage, Scene *scene, const Item *item, GraphNeeds needs,
                         KeptGraph *kept, InkError *error)
{
    if (kept->compiled && kept->needs.feeds == needs.feeds &&
        kept->needs.glowing == needs.glowing && kept->needs.alpha_mode == needs.alpha_mode &&
        kept->needs.brightest == needs.brightest)
        return INK_OK;
    kept_graph_free(&scene->memory, kept);
    CompiledGraph *compiled = memory_alloc(&scene->memory, 1, sizeof *compiled);
    const Compiler compiler = {&scene->memory, stage->machine, scene->signatures};
    const InkStatus status =
        compiled ? graph_compile(&compiler, &item->graph, needs, compiled) : INK_ERROR_MEMORY;
    if (status != INK_OK) {
        memory_free(&scene->memory, compiled);
        return graph_fail(status, item->name ? item->name : "the scene", error);
    }
    *kept = (KeptGraph){item->graph.revision, needs, compiled};
    stage->stats.graphs_compiled++;
    return INK_OK;
}

static void apply_shortcut(Scene *scene, Feed feed, const Shortcut *shortcut, Params *params)
{
    const FeedRow *row = &feed_table[feed];
    if (row->map != PARAM_COUNT) {
        Map *map = (Map *)((char *)params + param_table[row->map].offset);
        *map = shortcut->source == FROM_MAP ? shortcut->map : (Map){0};
        map->texture = scene_texture(scene, map->id);
    }
    if (feed == FEED_NORMAL)
        params->surface_normal_strength = shortcut->factor.x;
    if (row->param == PARAM_COUNT)
        return;
    const Param *param = &param_table[row->param];
    vec3s value =
        glms_vec3_clamp(shortcut->factor, (float)param->info.minimum, (float)param->info.maximum);
    /* An index of 1 would mark a thin pane. */
    if (feed == FEED_IOR && shortcut->source == FROM_PROGRAM)
        value.x = 2;
    memcpy((char *)params + param->offset, &value, param->size);
    params->is_set[row->param] = true;
}

InkStatus stage_apply_graph(Stage *stage, Scene *scene, const Item *item, Params *params,
                            const CompiledGraph **result, InkError *error)
{
    *result = NULL;
    if (!item->graph.revision)
        return INK_OK;
    KeptGraph *kept = &stage->graphs.items[item == &scene->self ? 0 : item_slot(item) + 1];
    TRY(compile(stage, scene, item, needs_of(item, params), kept, error));
    CompiledGraph *compiled = kept->compiled;
    for (Use use = 0; use < USE_COUNT; use++)
        for (size_t i = 0; i < compiled->programs[use].instructions.count; i++) {
            Instruction *instruction = &compiled->programs[use].instructions.items[i];
            if (instruction->operation == OP_image)
                instruction->texture = scene_texture(scene, instruction->name);
        }
    for (Feed feed = 0; feed < FEED_COUNT; feed++)
        if (compiled->shortcuts[feed].source != NOT_FED)
            apply_shortcut(scene, feed, &compiled->shortcuts[feed], params);
    if (compiled->alpha_mode >= 0)
        params->surface_alpha_mode = compiled->alpha_mode;
    if (compiled->alpha_mode == ALPHA_CUTOUT)
        params->surface_alpha_cutoff = compiled->alpha_cutoff;
    *result = compiled;
    return INK_OK;
}
