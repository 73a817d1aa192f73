/* The point methods, one mark after another. */
#include "points/points.h"
#include "reference/kernel.h"

extern const ReferenceKernel reference_kernel_power;

/* A point of a cloud has the count of a sample at the same place, or the limit if it stays. */
static int32_t cloud_count(Backend *backend, const Plan *plan, Mark mark, const Control *control)
{
    const Region place = mark_region(mark);
    const Sample sample =
        reference_kernel_power.sample(plan, &place, 0, 0, control, &backend->iterations);
    return sample.count < 0 ? plan->iterations : sample.count;
}

static bool draw_region(Backend *backend, const Plan *plan, Region region, const Field *field,
                        Control *control, Error *error)
{
    const PointTables *tables = point_tables(plan);
    ChaosPoint game = {{0, 0}, 0};
    uint32_t move = 0;
    while (move < CHAOS_MEMORY - 1)
        game = chaos_move(game, tables->seed, move++);

    marks_clear(field);
    for (uint32_t k = 0; k < tables->count && !control_cancelled(control); k++) {
        Mark mark;
        if (tables->source == MARKS_LISTED) {
            mark = tables->marks[k];
        } else if (tables->source == MARKS_CHAOS) {
            game = chaos_move(game, tables->seed, move++);
            if (!chaos_mark(plan, game, k, &mark))
                continue;
        } else {
            mark = cloud_mark(plan, k);
            if (!mark_nears(tables, &region, mark))
                continue;
            mark.count = cloud_count(backend, plan, mark, control);
        }
        mark_draw(tables, &region, field, mark);
    }
    control_advance(control, (uint64_t)region.width * (uint64_t)region.height);
    return !control_cancelled(control) || fail_cancelled(error);
}

const ReferenceKernel reference_kernel_points = {.kernel = KERNEL_POINTS, .region = draw_region};
