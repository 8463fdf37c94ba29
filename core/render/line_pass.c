#include "core/render/line_pass.h"

#include "core/base/jobs.h"
#include "core/chains/contours.h"
#include "core/chains/features.h"
#include "core/chains/joins.h"
#include "core/chains/pieces.h"
#include "core/chains/runs.h"
#include "core/strokes/styling.h"

/* A tile's own pixels a side, which leaves room for its apron. */
enum { LINE_TILE = GRID - 4, MOST_BATCHES = 256 };
/* The most points, so that twice their number is an index. */
#define MOST_POINTS (UINT32_MAX / 4)

typedef struct LinePass {
    Frame frame;
    const LineJob *job;
    Rect bounds;
    int columns;
    LinePoints *parts; /* what each job of a step found */
    size_t part_count;
    atomic_size_t parts_done;
    LinePoints seen, hidden;
    const Mesh **meshes; /* by shape; NULL where none has hidden lines */
    MeshEdges *edges;
    Chains chains;
    Drawing *drawing;
    bool (*work)(struct LinePass *pass, size_t index, Worker *worker);
} LinePass;

static void run_job(void *context, size_t index, unsigned number)
{
    LinePass *pass = context;
    Worker *worker = &pass->job->workers[number];
    const bool ok = pass->work(pass, index, worker);
    worker->out_of_memory |= !ok;
    if (worker->out_of_memory)
        atomic_store(pass->frame.cancel, true);
}

static bool poll_host(void *context)
{
    LinePass *pass = context;
    const InkRenderDesc *desc = pass->job->desc;
    const int rows = (pass->bounds.y1 - pass->bounds.y0 + LINE_TILE - 1) / LINE_TILE;
    const float done = (float)atomic_load(&pass->parts_done) / ((float)rows * (float)pass->columns);
    return desc->progress && desc->progress(desc->user, done * pass->job->share);
}

/* `work` returns false if memory ran out. */
static InkStatus run_step(LinePass *pass, size_t count, bool (*work)(LinePass *, size_t, Worker *),
                          InkError *error)
{
    pass->work = work;
    const Jobs jobs = {count, pass->job->threads, pass, run_job, poll_host, pass->frame.cancel};
    return jobs_run(&jobs, pass->frame.memory, error);
}

/* Runs jobs that each fill one of `parts`, and joins those up in order. */
static InkStatus find_points(LinePass *pass, size_t count,
                             bool (*work)(LinePass *, size_t, Worker *), LinePoints *points,
                             InkError *error)
{
    const Memory *memory = pass->frame.memory;
    pass->part_count = count;
    pass->parts = memory_zeroed(memory, count, sizeof *pass->parts);
    if (!pass->parts)
        return FAIL_MEMORY(error);
    InkStatus status = run_step(pass, count, work, error);
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += pass->parts[i].count;
    if (status == INK_OK && (total > MOST_POINTS || !LIST_RESERVE(memory, *points, total)))
        status = FAIL_MEMORY(error);
    for (LinePoints *part = pass->parts; part < pass->parts + count; part++) {
        if (status == INK_OK && part->count) {
            memcpy(points->items + points->count, part->items, part->count * sizeof *part->items);
            points->count += part->count;
        }
        memory_free(memory, part->items);
    }
    memory_free(memory, pass->parts);
    return status;
}

static bool trace_seen(LinePass *pass, size_t index, Worker *worker)
{
    const int x = pass->bounds.x0 + (int)(index % (size_t)pass->columns) * LINE_TILE;
    const int y = pass->bounds.y0 + (int)(index / (size_t)pass->columns) * LINE_TILE;
    Tile tile = {.own = rect_overlap((Rect){x, y, x + LINE_TILE, y + LINE_TILE}, pass->bounds),
                 .points = &pass->parts[index]};
    pass->job->kernel->trace_tile(&pass->frame, worker, &tile);
    atomic_fetch_add(&pass->parts_done, 1);
    return true;
}

static size_t shape_of(const Stage *stage, const Instance *instance)
{
    return (size_t)(stage->objects.items[instance->object].shape - stage->shapes.items);
}

static bool has_hidden_lines(const LinePass *pass, const Instance *instance)
{
    const Stage *stage = pass->frame.stage;
    const Object *object = &stage->objects.items[instance->object];
    const Rect bounds = pass->bounds;
    if (object->mesh->curves || object->holdout || object->shadow_catcher ||
        !(object->ray_mask & RAY_CAMERA) ||
        !camera_may_see(&pass->frame.camera, box_centre(instance->bounds),
                        box_size(instance->bounds) / 2, (float)bounds.x0, (float)bounds.y0,
                        (float)bounds.x1, (float)bounds.y1))
        return false;
    for (size_t slot = 0; slot < object->mesh->slot_count; slot++)
        if (draws_hidden_lines(
                &stage->shaders.items[stage->slot_shaders.items[object->first_slot + slot]]))
            return true;
    return false;
}

static bool find_edges(LinePass *pass, size_t index, Worker *worker)
{
    (void)worker;
    return !pass->meshes[index] ||
           mesh_edges_find(pass->frame.memory, pass->meshes[index], &pass->edges[index]);
}

static bool trace_hidden(LinePass *pass, size_t index, Worker *worker)
{
    const Frame *frame = &pass->frame;
    const size_t count = frame->stage->instances.count;
    EdgeSpots spots = {0};
    bool ok = true;
    for (size_t i = count * index / pass->part_count;
         ok && i < count * (index + 1) / pass->part_count && !atomic_load(frame->cancel); i++) {
        const Instance *instance = &frame->stage->instances.items[i];
        if (!has_hidden_lines(pass, instance))
            continue;
        ok = find_contours(frame, pass->bounds, (int32_t)i,
                           &pass->edges[shape_of(frame->stage, instance)], &spots);
        if (ok)
            pass->job->kernel->trace_hidden(frame, worker, (int32_t)i, &spots, &pass->parts[index]);
    }
    memory_free(frame->memory, spots.items);
    return ok;
}

static InkStatus find_hidden(LinePass *pass, InkError *error)
{
    const Stage *stage = pass->frame.stage;
    const Memory *memory = pass->frame.memory;
    pass->meshes = memory_zeroed(memory, stage->shapes.count, sizeof(void *));
    pass->edges = memory_zeroed(memory, stage->shapes.count, sizeof *pass->edges);
    InkStatus status = pass->meshes && pass->edges ? INK_OK : FAIL_MEMORY(error);
    size_t wanted = 0;
    for (size_t i = 0; status == INK_OK && i < stage->instances.count; i++)
        if (has_hidden_lines(pass, &stage->instances.items[i])) {
            const size_t shape = shape_of(stage, &stage->instances.items[i]);
            pass->meshes[shape] = stage->shapes.items[shape].mesh;
            wanted++;
        }
    if (wanted)
        status = run_step(pass, stage->shapes.count, find_edges, error);
    if (wanted && status == INK_OK)
        status = find_points(pass, MOST_BATCHES, trace_hidden, &pass->hidden, error);
    for (size_t i = 0; pass->edges && i < stage->shapes.count; i++)
        mesh_edges_free(memory, &pass->edges[i]);
    memory_free(memory, pass->edges);
    memory_free(memory, pass->meshes);
    return status;
}

/* What is in sight goes first, so that a hidden line under it is left out. */
static bool chain_points(LinePass *pass, size_t index, Worker *worker)
{
    (void)index, (void)worker;
    const Frame *frame = &pass->frame;
    const Memory *memory = frame->memory;
    Chains runs[2] = {0}, pieces[2] = {0};
    Cover cover = {0};
    bool ok = runs_between_samples(memory, &pass->seen, &runs[0]) &&
              runs_along_edges(memory, &pass->hidden, &runs[1]) &&
              cover_init(memory, &cover, runs[0].links.count + runs[1].links.count);
    for (int k = 0; k < 2; k++) {
        ok = ok && lay_pieces(frame, &runs[k], &cover, &pieces[k]) &&
             join_pieces(frame, &pieces[k], &cover, &pass->chains);
        chains_free(memory, &runs[k]);
        chains_free(memory, &pieces[k]);
    }
    cover_free(memory, &cover);
    return ok;
}

static bool style_sheet(LinePass *pass, size_t index, Worker *worker)
{
    (void)worker;
    const size_t count = pass->chains.items.count;
    Sheet *sheet = &pass->drawing->sheets[index];
    sheet->keeps_strokes = pass->job->desc->strokes;
    sheet->keeps_segments = pass->job->is_drawn;
    return style_chains(&pass->frame, &pass->chains, count * index / SHEET_COUNT,
                        count * (index + 1) / SHEET_COUNT, sheet);
}

static InkStatus run_steps(LinePass *pass, Rect region, InkError *error)
{
    const int rows = (pass->bounds.y1 - pass->bounds.y0 + LINE_TILE - 1) / LINE_TILE;
    TRY(find_points(pass, (size_t)pass->columns * (size_t)rows, trace_seen, &pass->seen, error));
    TRY(find_hidden(pass, error));
    TRY(run_step(pass, 1, chain_points, error));
    pass->frame.region = region;
    TRY(run_step(pass, SHEET_COUNT, style_sheet, error));
    return !pass->job->is_drawn || drawing_index(&pass->frame, pass->drawing) ? INK_OK
                                                                              : FAIL_MEMORY(error);
}

InkStatus run_line_pass(const Frame *frame, const LineJob *job, Drawing *drawing, InkError *error)
{
    LinePass pass = {.frame = *frame, .job = job, .drawing = drawing};
    Frame *own = &pass.frame;
    /* A chain needs only a point or two to a pixel, as further rays place each of them. */
    own->side = frame->side == 4 && frame->repeats == 1 ? 2 : frame->side;
    own->repeats = 1;
    own->region = (Rect){0};
    own->finds_only_lines = true;
    own->wants_data = own->wants_extras = own->filters_maps = false;
    own->aovs.count = 0;
    memset(own->outputs, 0, sizeof own->outputs);
    pass.bounds = rect_grown((Rect){0, 0, frame->width, frame->height}, frame->guard);
    pass.columns = (pass.bounds.x1 - pass.bounds.x0 + LINE_TILE - 1) / LINE_TILE;
    const InkStatus status = run_steps(&pass, frame->region, error);
    chains_free(frame->memory, &pass.chains);
    memory_free(frame->memory, pass.seen.items);
    memory_free(frame->memory, pass.hidden.items);
    return status;
}
