#include "core/graph/compile.h"

#include "core/graph/emit.h"
#include "core/graph/paint.h"

#define SHADOW_FEEDS (1u << FEED_ALPHA | 1u << FEED_REFLECT | 1u << FEED_REFRACT)

typedef struct Compilation {
    Dag dag;
    const Graph *graph;
    const Signature *signatures;
    CompiledGraph *compiled;
} Compilation;

/* Fills in `values` at each of the feeds, which the graph must have. */
static void lower_feeds(Compilation *work, Use use, unsigned feeds, Triple values[FEED_COUNT])
{
    InkLink links[FEED_COUNT];
    for (Feed feed = 0; feed < FEED_COUNT; feed++)
        links[feed] =
            feeds >> feed & 1 ? graph_output(work->graph, feed)->link : (InkLink){INK_CONSTANT};
    lower_graph(&work->dag, work->graph, work->signatures, use, links, FEED_COUNT, values);
}

static void emit_feeds(Compilation *work, Use use, unsigned feeds, const Triple values[FEED_COUNT])
{
    Triple results[FEED_COUNT];
    size_t count = 0;
    for (Feed feed = 0; feed < FEED_COUNT; feed++)
        if (feeds >> feed & 1)
            results[count++] = values[feed];
    program_emit(&work->compiled->programs[use], &work->dag, results, count);
    work->compiled->programs[use].feeds = feeds;
}

static void compile_feeds(Compilation *work, Use use, unsigned feeds)
{
    Triple values[FEED_COUNT];
    if (!feeds)
        return;
    lower_feeds(work, use, feeds, values);
    emit_feeds(work, use, feeds, values);
}

static void choose_alpha_mode(const Dag *dag, Ref alpha, CompiledGraph *compiled)
{
    Shortcut *shortcut = &compiled->shortcuts[FEED_ALPHA];
    compiled->alpha_cutoff = 0.5f;
    if (shortcut->source == FROM_CONSTANT)
        compiled->alpha_mode = shortcut->factor.x >= 1 ? ALPHA_OPAQUE : ALPHA_BLEND;
    else if (traits_of(dag, alpha) & OP_TRACES)
        compiled->alpha_mode = ALPHA_BLEND;
    else if (find_cut_map(dag, alpha, shortcut, &compiled->alpha_cutoff))
        compiled->alpha_mode = ALPHA_CUTOUT;
    else {
        compiled->alpha_cutoff = 0.5f;
        compiled->alpha_mode = is_all_or_nothing(dag, alpha) ? ALPHA_CUTOUT : ALPHA_BLEND;
    }
}

static bool reads_the_ray(const Graph *graph)
{
    for (size_t i = 0; i < graph->nodes.count; i++)
        if (graph->nodes.items[i].operation == OP_ray)
            return true;
    return false;
}

/* A setting serves shadow rays too, unless the graph tells those from others. */
static void compile_shadow(Compilation *work, unsigned fed, unsigned varying)
{
    unsigned feeds = varying & SHADOW_FEEDS;
    if (reads_the_ray(work->graph)) {
        Triple plain[FEED_COUNT], shadow[FEED_COUNT];
        lower_feeds(work, USE_ALPHA, fed & SHADOW_FEEDS, plain);
        lower_feeds(work, USE_SHADOW, fed & SHADOW_FEEDS, shadow);
        for (Feed feed = 0; feed < FEED_COUNT; feed++)
            feeds |= (unsigned)(plain[feed].part[0] != shadow[feed].part[0]) << feed;
    }
    compile_feeds(work, USE_SHADOW, feeds);
}

static bool hides(Compilation *work, Use side)
{
    Triple values[FEED_COUNT];
    lower_feeds(work, side, 1u << FEED_ALPHA, values);
    return values[FEED_ALPHA].part[0] == ZERO;
}

static void compile_aovs(Compilation *work)
{
    const Graph *graph = work->graph;
    InkLink links[INK_MAX_AOVS];
    Triple values[INK_MAX_AOVS];
    size_t count = 0;
    for (size_t i = 0; i < graph->outputs.count; i++)
        if (graph->outputs.items[i].feed == FEED_AOV) {
            work->compiled->aov_names[count] = graph->outputs.items[i].name;
            links[count++] = graph->outputs.items[i].link;
        }
    if (!count)
        return;
    lower_graph(&work->dag, graph, work->signatures, USE_AOVS, links, count, values);
    program_emit(&work->compiled->programs[USE_AOVS], &work->dag, values, count);
}

static void compile_paint(Compilation *work, Triple color)
{
    Triple place;
    if (!find_paint_place(&work->dag, color, &place))
        return;
    program_emit(&work->compiled->programs[USE_PAINT], &work->dag, &color, 1);
    program_emit(&work->compiled->programs[USE_PLACE], &work->dag, &place, 1);
}

static void compile(Compilation *work, GraphNeeds needs)
{
    CompiledGraph *compiled = work->compiled;
    const Dag *dag = &work->dag;
    unsigned fed = 0, varying = 0, lit = 0;
    for (Feed feed = 0; feed < FEED_COUNT; feed++)
        fed |= graph_output(work->graph, feed) ? needs.feeds & 1u << feed : 0;
    Triple values[FEED_COUNT];
    lower_feeds(work, fed >> FEED_LIGHT & 1 ? USE_LIGHT : USE_SURFACE, fed, values);
    for (Feed feed = 0; feed < FEED_COUNT; feed++) {
        if (!(fed >> feed & 1))
            continue;
        compiled->shortcuts[feed] = shortcut_for(dag, feed, values[feed]);
        if (feed == FEED_ALPHA && needs.alpha_mode)
            choose_alpha_mode(dag, values[feed].part[0], compiled);
        varying |= (unsigned)(compiled->shortcuts[feed].source == FROM_PROGRAM) << feed;
        for (int k = 0; k < 3; k++)
            lit |= traits_of(dag, values[feed].part[k]) & OP_TRACES ? 1u << feed : 0;
    }
    const unsigned alpha = 1u << FEED_ALPHA;
    emit_feeds(work, USE_SURFACE, compiled->alpha_mode == ALPHA_CUTOUT ? varying & ~alpha : varying,
               values);
    if (varying & 1u << FEED_COLOR)
        compile_paint(work, values[FEED_COLOR]);
    compile_feeds(work, USE_ALPHA, varying & ~lit & alpha);
    compile_shadow(work, fed, varying);
    compiled->hides_front = varying & alpha && hides(work, USE_FRONT);
    compiled->hides_back = varying & alpha && hides(work, USE_BACK);
    if (needs.brightest)
        compile_feeds(work, USE_BRIGHTEST, lit & (1u << FEED_COLOR | 1u << FEED_EMISSION));
    compile_feeds(work, USE_LIGHT, (fed & 1u << FEED_WORLD) | (varying & ~lit & needs.glowing));
    compile_aovs(work);
}

InkStatus graph_compile(const Compiler *compiler, const Graph *graph, GraphNeeds needs,
                        CompiledGraph *compiled)
{
    *compiled = (CompiledGraph){.alpha_mode = -1};
    Compilation work = {.graph = graph, .signatures = compiler->signatures, .compiled = compiled};
    if (dag_init(&work.dag, compiler->memory, compiler->machine))
        compile(&work, needs);
    dag_free(&work.dag);
    if (work.dag.status != INK_OK)
        compiled_graph_free(compiler->memory, compiled);
    return work.dag.status;
}

void compiled_graph_free(const Memory *memory, CompiledGraph *compiled)
{
    for (Use use = 0; use < USE_COUNT; use++)
        program_free(memory, &compiled->programs[use]);
}

InkStatus graph_fold(const Compiler *compiler, const Graph *graph, float *values)
{
    Dag dag;
    dag_init(&dag, compiler->memory, compiler->machine);
    for (size_t i = 0; i < graph->outputs.count && dag.status == INK_OK; i++) {
        Triple value;
        lower_graph(&dag, graph, compiler->signatures, USE_SURFACE, &graph->outputs.items[i].link,
                    1, &value);
        for (size_t k = 0; k < 3; k++) {
            const Scalar *scalar = &dag.scalars.items[value.part[k]];
            values[3 * i + k] = scalar->expression < 0 ? scalar->constant : NAN;
        }
    }
    dag_free(&dag);
    return dag.status;
}

InkStatus graph_fail(InkStatus status, const char *owner, InkError *error)
{
    if (status == INK_ERROR_MEMORY)
        return FAIL_MEMORY(error);
    return FAIL(error, status,
                "The graph of '%s' is past the limit of %d steps, or of %d numbers held at once.",
                owner, MAX_WORK, MAX_REGISTERS);
}
