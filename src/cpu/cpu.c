/* The frame of the cpu back end: cuts a region into tiles and runs a kernel on each. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "backend/memory_surface.h"
#include "base/clock.h"
#include "base/integer.h"
#include "base/memory.h"
#include "cpu/levels.h"
#include "cpu/mirror.h"
#include "inside/fill.h"

enum {
    TILE_WIDTH = 128,
    FLAT_TILE_WIDTH = 384, /* where samples are so cheap that long rows count for more than shape */
    TILE_LEAST = 64,       /* samples; fewer would leave a kernel's lanes empty */
    TILES_PER_THREAD = 8,  /* so that the last tile is a small share of the work */
    LAYERS_SAMPLES = 16384 /* in all the layers of a tile that is painted */
};

enum { CEILING_STEPS = 20000, CEILING_TASKS = 40, CEILING_RUNS = 25 };

typedef struct Cpu {
    Backend backend;
    const CpuLevel *level;
    int tile;
} Cpu;

/* One call of iterate or paint. */
typedef struct Work {
    const Cpu *cpu;
    const CpuKernel *kernel;
    const Plan *plan;
    Region region;
    Control *control;
    Mirror mirror;
    int rows; /* of the region that are iterated; the rest mirror them */
    int tile_width, tile_height, tiles_down;
    _Atomic uint64_t iterations;

    int layers;    /* fields of a tile: one for each sample of a pixel */
    Field scratch; /* a row for each layer of each worker */
    Field *fields; /* `layers` for each worker */
    Placement to;
    const Coloring *coloring; /* with `image`, in place of `to` */
    const Image *image;
} Work;

static int pieces(int whole, int piece)
{
    return (whole + piece - 1) / piece;
}

static const CpuKernel *find_kernel(const Cpu *cpu, const Plan *plan, Error *error)
{
    const bool single = plan->precision == PRECISION_F32 || plan->precision == PRECISION_DEEP32;
    const CpuKernel *found = NULL;
    for (const CpuBuild *build = cpu->level->builds; build->kernel; build++)
        if (build->kernel->kernel == plan_runner(plan) && (!found || (build->bits == 32) == single))
            found = build->kernel;
    if (!found)
        error_set(error, ERROR_INPUT, "the cpu back end cannot draw this scene");
    return found;
}

/* Tiles fit the cache, and shrink until a small region too has enough for every thread. */
static void choose_tiles(Work *work)
{
    const Region *region = &work->region;
    const int threads = pool_size(work->cpu->backend.pool), side = work->cpu->tile;
    const int64_t share = (int64_t)region->width * work->rows / (threads * TILES_PER_THREAD);
    int samples = least(CPU_TILE_SAMPLES, LAYERS_SAMPLES / work->layers);
    while (threads > 1 && samples > share && samples / 2 >= TILE_LEAST)
        samples /= 2;
    samples = samples < TILE_LEAST ? TILE_LEAST : samples;

    int width = least(TILE_WIDTH, samples);
    while (width > 16 && width * width > 4 * samples)
        width /= 2;
    if (samples == CPU_TILE_SAMPLES && work->plan->precision == PRECISION_F32)
        width = FLAT_TILE_WIDTH;
    if (width * (int64_t)work->rows < samples)
        width = samples / work->rows;
    work->tile_width = least(side > 0 ? least(side, samples) : width, region->width);
    work->tile_height = least(samples / work->tile_width, side > 0 ? side : work->rows);
    work->tiles_down = pieces(work->rows, work->tile_height);
}

static Field scratch_field(const Work *work, int row, const Region *part)
{
    Field field = field_part(&work->scratch, 0, row, work->scratch.width, 1);
    field.width = part->width;
    field.height = part->height;
    field.stride = (size_t)part->width;
    return field;
}

/* Where a region goes whose samples are placed side by side. */
static Field placed_field(const Work *work)
{
    const Placement *to = &work->to;
    return field_part(memory_surface_field(to->surface), to->x, to->y, work->region.width,
                      work->region.height);
}

static void fill_tile(Work *work, const Region *part, const Field *field)
{
    work->iterations += work->kernel->tile(work->plan, part, field, work->control);
    if (work->plan->studies_inside)
        inside_fill(work->plan, part, field, work->control);
}

static void iterate_tile(Work *work, const Region *part, int i, int j, int worker)
{
    if (work->to.step != 1) {
        const Field field = scratch_field(work, worker, part);
        fill_tile(work, part, &field);
        if (!control_cancelled(work->control))
            memory_surface_place(&work->to, i, j, &field);
        return;
    }
    const Field whole = placed_field(work);
    const Field field = field_part(&whole, i, j, part->width, part->height);
    fill_tile(work, part, &field);
    if (work->mirror != MIRROR_NONE)
        mirror_field(work->mirror, &whole, i, j, part->width, part->height);
}

static void paint_tile(Work *work, const Region *part, int i, int j, int worker)
{
    Field *fields = work->fields + (size_t)worker * work->layers;
    for (int k = 0; k < work->layers; k++) {
        const Region layer = region_sample(*part, k, work->layers);
        fields[k] = scratch_field(work, worker * work->layers + k, part);
        fill_tile(work, &layer, &fields[k]);
        if (control_cancelled(work->control))
            return;
    }
    const Image pixels = image_part(work->image, i, j, part->width, part->height);
    work->cpu->level->rows(work->coloring, fields, work->layers, 1, &pixels);
    if (work->mirror != MIRROR_NONE)
        mirror_image(work->mirror, work->image, i, j, part->width, part->height);
}

static void run_tile(void *context, int64_t task, int worker)
{
    Work *work = context;
    if (control_cancelled(work->control))
        return;
    /* Column by column: threads on tiles side by side would fetch each other's cache lines. */
    const int i = (int)(task / work->tiles_down) * work->tile_width;
    const int j = (int)(task % work->tiles_down) * work->tile_height;
    const Region part =
        region_part(work->region, i, j, least(work->tile_width, work->region.width - i),
                    least(work->tile_height, work->rows - j));
    if (work->image)
        paint_tile(work, &part, i, j, worker);
    else
        iterate_tile(work, &part, i, j, worker);
    const int mirrored = least(part.height, work->region.height - work->rows - j);
    const int rows = part.height + (mirrored > 0 ? mirrored : 0);
    control_advance(work->control, (uint64_t)part.width * rows * work->layers);
}

static bool run_tiles(Backend *backend, Work *work, Error *error)
{
    if (work->region.width <= 0 || work->region.height <= 0)
        return true;
    const bool plain = work->image ? work->layers == 1 : work->to.step == 1;
    work->mirror = plain ? mirror_of(work->plan, work->region) : MIRROR_NONE;
    work->rows = work->mirror == MIRROR_NONE ? work->region.height : (work->region.height + 1) / 2;
    choose_tiles(work);
    const int rows = pool_size(backend->pool) * work->layers;
    const Detail detail = work->plan->detail;
    if (!field_init(&work->scratch, work->tile_width * work->tile_height, rows, detail, error))
        return false;
    work->fields = allocate((size_t)rows, sizeof *work->fields);
    pool_run(backend->pool,
             (int64_t)work->tiles_down * pieces(work->region.width, work->tile_width), run_tile,
             work);
    free(work->fields);
    field_free(&work->scratch);
    backend->iterations += work->iterations;
    return control_cancelled(work->control) ? fail_cancelled(error) : true;
}

static bool run_region(Backend *backend, const Work *work, Error *error)
{
    const Placement *to = &work->to;
    const Region region = work->region;
    if (to->step == 1) {
        const Field part = placed_field(work);
        return work->kernel->region(backend, work->plan, region, &part, work->control, error);
    }
    Field field;
    if (!field_init(&field, region.width, region.height, to->surface->detail, error))
        return false;
    const bool ok = work->kernel->region(backend, work->plan, region, &field, work->control, error);
    if (ok)
        memory_surface_place(to, 0, 0, &field);
    field_free(&field);
    return ok;
}

static bool cpu_iterate(Backend *backend, const Plan *plan, Region region, Placement to,
                        Control *control, Error *error)
{
    const Cpu *cpu = (const Cpu *)backend;
    Work work = {cpu, find_kernel(cpu, plan, error), plan, region, control, .layers = 1, .to = to};
    if (!work.kernel)
        return false;
    return work.kernel->region ? run_region(backend, &work, error)
                               : run_tiles(backend, &work, error);
}

static bool cpu_paint(Backend *backend, const Plan *plan, const Coloring *coloring, Region region,
                      const Image *image, Control *control, Error *error)
{
    const Cpu *cpu = (const Cpu *)backend;
    Work work = {.cpu = cpu,
                 .kernel = find_kernel(cpu, plan, error),
                 .plan = plan,
                 .region = region,
                 .control = control,
                 .layers = plan_samples(plan),
                 .coloring = coloring,
                 .image = image};
    return work.kernel && run_tiles(backend, &work, error);
}

static bool cpu_color(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                      int count, int step, const Image *image, Error *error)
{
    (void)error;
    const Cpu *cpu = (const Cpu *)backend;
    memory_surface_color(backend, cpu->level->rows, coloring, surfaces, count, step, image);
    return true;
}

static void run_ceiling(void *context, int64_t task, int worker)
{
    (void)task;
    (void)worker;
    Work *work = context;
    work->iterations += work->kernel->ceiling(work->plan, CEILING_STEPS);
}

double cpu_ceiling(Backend *backend, const Plan *plan)
{
    Error error;
    Work work = {.kernel = find_kernel((const Cpu *)backend, plan, &error), .plan = plan};
    double best = 0;
    for (int run = 0; work.kernel && work.kernel->ceiling && run < CEILING_RUNS; run++) {
        work.iterations = 0;
        const double began = clock_seconds();
        pool_run(backend->pool, (int64_t)pool_size(backend->pool) * CEILING_TASKS, run_ceiling,
                 &work);
        best = fmax(best, (double)work.iterations / (clock_seconds() - began));
    }
    return best;
}

static void cpu_close(Backend *backend)
{
    pool_free(backend->pool);
    free(backend);
}

static const BackendOps ops = {
    .close = cpu_close,
    .surface_new = memory_surface_new,
    .surface_free = memory_surface_free,
    .shift = memory_surface_shift,
    .iterate = cpu_iterate,
    .read = memory_surface_read,
    .color = cpu_color,
    .paint = cpu_paint,
};

Backend *cpu_open_level(const CpuLevel *level, const BackendOptions *options)
{
    Cpu *cpu = allocate(1, sizeof *cpu);
    cpu->level = level;
    cpu->tile = options->tile;
    Backend *backend = &cpu->backend;
    backend->ops = &ops;
    backend->kind = BACKEND_CPU;
    backend->max_side = SCENE_MAX_SIDE;
    backend->pool = pool_new(options->threads);
    const int threads = pool_size(backend->pool);
    snprintf(backend->device, sizeof backend->device, "%s, %d thread%s", level->title, threads,
             threads == 1 ? "" : "s");
    return backend;
}

Backend *cpu_open(const BackendOptions *options, Error *error)
{
    const CpuLevel *level = cpu_level_find(options->simd, error);
    return level ? cpu_open_level(level, options) : NULL;
}
