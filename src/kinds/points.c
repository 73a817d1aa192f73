/* Plans for the methods inverse and cloud, and the fractals sierpinski and walk. */
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/map.h"
#include "plan/kind.h"
#include "points/marks.h"
#include "points/walk.h"

enum { POLL_STEPS = 1 << 16 };

/* The walk is taken twice, and never stored: first for its extent, then for its marks. */
static bool plan_walk(PointTables *tables, const Plan *plan, Control *control, Error *error)
{
    const Grid *grid = &plan->grid;
    const int64_t steps = plan->scene.points ? plan->scene.points : WALK_DEFAULT_STEPS;
    tables->color_period = 1.2 * (double)steps; /* the end does not return to the first color */
    marks_set_radius(tables, smaller_side(grid) / 1200);

    Complex at = {0, 0}, low = at, high = at;
    for (int64_t n = 0; n < steps; n++) {
        if (n % POLL_STEPS == 0 && control_cancelled(control))
            return fail_cancelled(error);
        at = complex_add(at, walk_step(tables->seed, 0, (uint32_t)n));
        low = (Complex){fmin(low.re, at.re), fmin(low.im, at.im)};
        high = (Complex){fmax(high.re, at.re), fmax(high.im, at.im)};
    }
    const double scale = 2 / fmax(high.re - low.re, high.im - low.im);
    at = complex_scale(complex_add(low, high), -0.5);
    Complex from = picture_position(grid, complex_scale(at, scale));
    for (int64_t n = 0; n < steps; n++) {
        if (n % POLL_STEPS == 0 && control_cancelled(control))
            return fail_cancelled(error);
        at = complex_add(at, walk_step(tables->seed, 0, (uint32_t)n));
        const Complex to = picture_position(grid, complex_scale(at, scale));
        /* Steps far shorter than a pixel are joined. */
        if (complex_norm(complex_sub(to, from)) < 0.25 && n < steps - 1)
            continue;
        if (!marks_add_line(tables, grid, from, to, (int32_t)n))
            return fail_input(error,
                              "points: a walk of %lld steps is more than %d strokes at this "
                              "size; take fewer steps or a smaller picture",
                              (long long)steps, MARKS_MAX_LISTED);
        from = to;
    }
    return true;
}

/* A cloud of a function that the back ends' point kernels do not iterate. */
static bool list_cloud(PointTables *tables, const Plan *plan, Control *control, Error *error)
{
    Map map;
    if (tables->count > MARKS_MAX_LISTED)
        return fail_input(error,
                          "points: %lld is too many; a cloud of any function but z^d+c has "
                          "at most %d",
                          (long long)tables->count, MARKS_MAX_LISTED);
    if (!plan->julia && !(expr_uses(plan->function) & USES_C))
        return fail_input(error, "the function does not use c, so every point of the cloud would "
                                 "be the same: use --fractal julia");
    if (!map_init(&map, &plan->scene, error))
        return false;
    /* As in the method escape, a point counts as gone also where it could come back. */
    if (map.far > 0 && map.bailout == 0)
        map.bailout = map.usual_bailout;
    tables->source = MARKS_LISTED;
    tables->marks = allocate((size_t)tables->count, sizeof(Mark));
    control_begin(control, "cloud", (uint64_t)tables->count);
    for (int64_t k = 0; k < tables->count; k++) {
        Mark mark = cloud_mark(plan, (uint32_t)k);
        const Region region = mark_region(mark);
        const Complex point = plan_point(plan, &region, 0, 0);
        map.c = plan->julia ? plan->c : point;
        Complex z = plan->julia ? point : map_begin(&map, map.start), root;
        for (; mark.count < plan->iterations && !map_escaped(&map, z) &&
               !map_arrived(&map, z, &root) && !control_cancelled(control);
             mark.count++)
            z = map_step(&map, z).value;
        tables->marks[k] = mark;
        control_advance(control, 1);
    }
    map_free(&map);
    return !control_cancelled(control) || fail_cancelled(error);
}

static bool plan_cloud(PointTables *tables, const Plan *plan, Control *control, Error *error)
{
    const double area = (double)plan->grid.width * plan->grid.height;
    tables->source = MARKS_CLOUD;
    tables->count = plan->scene.points ? plan->scene.points : (int64_t)fmin(500 + area / 32, 1e6);
    marks_set_radius(
        tables, fmin(0.36 * sqrt(area / (double)tables->count), smaller_side(&plan->grid) / 120));
    return (plan->degree > 0 && plan->scene.fractal != FRACTAL_NEWTON) ||
           list_cloud(tables, plan, control, error);
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    PointTables *tables = allocate(1, sizeof *tables);
    plan->tables = tables;
    tables->seed = (uint32_t)plan->scene.seed;
    plan_set_precision(plan, options->floats_only ? PRECISION_FLOATS : PRECISION_F64);

    if (plan->scene.fractal == FRACTAL_SIERPINSKI) {
        marks_plan_chaos(tables, plan);
        return true;
    }
    if (plan->scene.fractal == FRACTAL_WALK)
        return plan_walk(tables, plan, control, error);
    if (plan->scene.method == METHOD_CLOUD)
        return plan_cloud(tables, plan, control, error);
    return marks_add_inverse(tables, plan, options->pool, control, error);
}

static void release(Plan *plan)
{
    free(point_tables(plan)->marks);
    free(plan->tables);
}

const PlanKind plan_kind_points = {.kernel = KERNEL_POINTS, .build = build, .release = release};
