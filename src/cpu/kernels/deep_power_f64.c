/*
 * z^d + c by perturbation. A tile's samples sweep along the reference orbit together, so that all
 * lanes of a vector share one point or one skip. Each sample still decides for itself which moves
 * it takes, and each lane rounds alone, so no result depends on a sample's neighbors.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "cpu/deep_inside.h"
#include "cpu/samples.h"
#include "deep/renormal.h"

enum { CACHE_LINE = 64 };

/* Too large for the stack, and too large to clear. */
typedef struct Tile {
    _Alignas(CACHE_LINE) Sweep sweep;
    _Alignas(CACHE_LINE) Watch watch;
    _Alignas(CACHE_LINE) Crowd departed; /* from a miniature set's plane */
    _Alignas(CACHE_LINE) Outcomes outcomes;
    const Plan *plan;
    const Region *region;
    int samples; /* their ids count along the rows */
} Tile;

static void sweep_init(Sweep *sweep, const Course *course)
{
    sweep->crowd.count = sweep->rebased.count = sweep->holes.count = 0;
    sweep->course = *course;
    sweep->route = &course->tables->routes[course->tables->start > 0];
    sweep->loopers = 0;
    sweep->check = INT64_MAX;
}

static void tile_set_course(Tile *tile, Course course)
{
    sweep_init(&tile->sweep, &course);
    course.carry = CARRY_DISC;
    course.gather = NULL;
    sweep_init(&tile->watch.trial, &course);
}

/* Tells which points of a Mandelbrot set of z^2 + c need no steps. */
typedef struct Body {
    Complex origin; /* c where dc is 0 */
    double margin;  /* far more than the error of c; infinite for any other set */
} Body;

/* Whether a point is in the cardioid or the disc of period 2, by more than the margin. */
static inline bool body_holds(const Body *body, Complex dc)
{
    const Complex c = complex_add(body->origin, dc);
    const double x = c.re - 0.25, q = x * x + c.im * c.im;
    return q * (q + x) + body->margin < 0.25 * c.im * c.im ||
           complex_norm((Complex){c.re + 1, c.im}) + body->margin < 0.0625;
}

static Body body_of(const Course *course)
{
    const DeepPowerTables *tables = course->tables;
    if (course->degree != 2 || !course->monotone || tables->start > 0 || tables->count < 2)
        return (Body){.margin = INFINITY};
    return (Body){tables->orbit.z[1], 0x1p-46 * (1 + complex_extent(tables->orbit.z[1]))};
}

/* Samples enter as if they had rebased, which normalizes them. */
static void start_samples(Tile *tile, Body body)
{
    Sweep *sweep = &tile->sweep;
    Crowd *crowd = &sweep->rebased;
    const DeepGrid grid = sweep->course.tables->grid;
    const Region region = *tile->region;
    const bool julia = sweep->course.julia, slopes = sweep->course.carry == CARRY_SLOPE;
    const double unit = grid.exponent < -900 ? 0 : power_of_two(grid.exponent);
    int count = 0;
    for (int j = 0, id = 0; j < region.height; j++) {
        for (int i = 0; i < region.width; i++, id++) {
            const Complex offset = deep_offset(tile->plan, &grid, &region, i, j), zero = {0, 0};
            const Complex delta = julia ? offset : zero, dc = julia ? zero : offset;
            column_put(&crowd->delta, count, (Entry){delta.re, delta.im, grid.exponent});
            if (slopes)
                column_put(&crowd->carried, count,
                           (Entry){julia ? grid.pixel : 0, 0, grid.exponent});
            crowd->dc_re[count] = dc.re;
            crowd->dc_im[count] = dc.im;
            crowd->id[count] = id;
            sweep->base[id] = -sweep->route->first;
            const bool inside = body_holds(&body, complex_scale(dc, unit));
            tile->outcomes.count[id] = inside ? COUNT_CYCLE : COUNT_UNDECIDED;
            tile->outcomes.norm[id] = 0;
            if (sweep->course.gather)
                tile->outcomes.gathered[id] = sweep->course.gather->first;
            count += !inside;
        }
    }
    crowd->count = count;
}

static Entry entry_times(Entry entry, Scaled factor)
{
    const Complex product = complex_mul((Complex){entry.re, entry.im}, scaled_mantissa(factor));
    return (Entry){product.re, product.im, entry.exponent + factor.exponent};
}

/* Those that have left a miniature set's plane go on in the plan's own. */
static void resume_samples(Tile *tile, const Renormal *renormal)
{
    Sweep *sweep = &tile->sweep;
    Crowd *crowd = &sweep->rebased;
    const Crowd *departed = &tile->departed;
    const DeepGrid grid = sweep->course.tables->grid;
    const Region region = *tile->region;
    const Scaled slope_unit = scaled_mul(renormal->unit, scaled_make(renormal->turn, 0));
    int64_t most = 0;
    for (int slot = 0; slot < departed->count; slot++) {
        const int32_t id = departed->id[slot];
        const Complex dc =
            deep_offset(tile->plan, &grid, &region, id % region.width, id / region.width);
        column_put(&crowd->delta, slot,
                   entry_times(column_get(&departed->delta, slot), renormal->unit));
        if (sweep->course.carry == CARRY_SLOPE)
            column_put(&crowd->carried, slot,
                       entry_times(column_get(&departed->carried, slot), slope_unit));
        crowd->dc_re[slot] = dc.re;
        crowd->dc_im[slot] = dc.im;
        crowd->id[slot] = id;
        sweep->base[id] *= renormal->period;
        most = sweep->base[id] > most ? sweep->base[id] : most;
    }
    crowd->count = departed->count;
    sweep->check = sweep->course.limit - most;
}

/* Takes the samples that have entered until none is left. */
static void run_course(Tile *tile)
{
    Sweep *sweep = &tile->sweep;
    sweep_gather(sweep);
    crowd_pad(&sweep->crowd);
    watch_begin(&tile->watch, tile->samples);
    while (sweep->crowd.count + sweep->rebased.count > 0) {
        const Route *route = sweep->route;
        sweep_round(sweep);
        if (control_cancelled(sweep->course.control))
            return;
        if (sweep->route != route)
            watch_begin(&tile->watch, tile->samples);
        watch_round(&tile->watch, sweep);
    }
}

static void add_looks(Tile *tile)
{
    const Course *course = &tile->sweep.course;
    const DeepGrid *grid = &course->tables->grid;
    const double unit = course->julia ? 0 : power_of_two(grid->exponent);
    Outcomes *outcomes = &tile->outcomes;
    for (int id = 0, width = tile->region->width; id < tile->samples; id++) {
        if (outcomes->count[id] < 0)
            continue;
        const Complex dc = deep_offset(tile->plan, grid, tile->region, id % width, id / width);
        outcomes->fraction[id] = gather_finish(
            course->gather, (Sample){outcomes->count[id], .fraction = outcomes->fraction[id]},
            outcomes->gathered[id], outcomes->end[id],
            complex_add(course->tables->c, complex_scale(dc, unit)));
    }
}

/* Fraction and distance follow as in reference/power.inc. */
static void finish_samples(Tile *tile, const Field *field)
{
    Outcomes *outcomes = &tile->outcomes;
    for (int id = 0; id < tile->samples; id += LANES) {
        const Floats fraction =
            escape_fractions(tile->plan, wide_log2(wide_load(outcomes->norm + id)));
        const Ints escaped = ints_load(outcomes->count + id) >= 0;
        floats_store(outcomes->fraction + id, floats_select(escaped, fraction, floats_set(0)));
    }
    if (tile->sweep.course.gather)
        add_looks(tile);
    const size_t width = (size_t)tile->region->width;
    for (size_t j = 0; j < (size_t)tile->region->height; j++) {
        const size_t from = j * width, to = j * field->stride;
        memcpy(field->count + to, outcomes->count + from, width * sizeof *field->count);
        memcpy(field->fraction + to, outcomes->fraction + from, width * sizeof *field->fraction);
        for (size_t i = 0; field->a && i < width; i++) {
            const bool known =
                outcomes->count[from + i] >= 0 && tile->plan->detail == DETAIL_DISTANCE;
            const float log_modulus =
                known ? log2_double(outcomes->norm[from + i]) * 0.34657359F : 0; /* ln 2 / 2 */
            const float a = known ? outcomes->a[from + i] * log_modulus : 0;
            const float b = known ? outcomes->b[from + i] * log_modulus : 0;
            field->a[to + i] = fabsf(a) + fabsf(b) < 1e18F ? a : 0;
            field->b[to + i] = fabsf(a) + fabsf(b) < 1e18F ? b : 0;
        }
    }
}

static void run_tile(Tile *tile, const Control *control)
{
    const Plan *plan = tile->plan;
    const Renormal *renormal = deep_power_tables(plan)->renormal;
    const Course course = {
        .tables = deep_power_tables(plan),
        .julia = plan->julia,
        .monotone = plan->monotone,
        .degree = plan->degree,
        .carry = plan->detail == DETAIL_DISTANCE ? CARRY_SLOPE : CARRY_NOTHING,
        .limit = plan->iterations,
        .escape = plan->escape,
        .gather = plan->gather.kind == GATHER_NOTHING ? NULL : &plan->gather,
        .outcomes = &tile->outcomes,
        .control = control,
    };
    if (renormal) {
        Course inner = course;
        inner.tables = &renormal->tables;
        inner.monotone = true;
        inner.limit = course.limit / renormal->period;
        inner.escape = renormal->escape;
        inner.departed = &tile->departed;
        tile->departed.count = 0;
        tile_set_course(tile, inner);
        start_samples(tile, (Body){renormal->origin, renormal->margin});
        run_course(tile);
    }
    tile_set_course(tile, course);
    if (renormal)
        resume_samples(tile, renormal);
    else
        start_samples(tile, body_of(&course));
    run_course(tile);
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    /* Aligned by hand: glibc does not reuse the blocks of aligned_alloc well. */
    char *memory = reallocate(NULL, 1, sizeof(Tile) + CACHE_LINE);
    Tile *tile = (Tile *)(memory + -(uintptr_t)memory % CACHE_LINE);
    tile->plan = plan;
    tile->region = region;
    tile->samples = region->width * region->height;
    tile->sweep.moves = tile->watch.trial.moves = 0;
    run_tile(tile, control);
    finish_samples(tile, field);
    const uint64_t moves = tile->sweep.moves + tile->watch.trial.moves;
    free(memory);
    return moves;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_DEEP_POWER, .tile = iterate_tile};
