#include "points/walk.h"

#include <stdlib.h>

#include "base/memory.h"

/* Walks are summed in this many fixed groups, so that threads do not change the rounding. */
enum { GROUPS = 64, POLL_STEPS = 1 << 16 };

typedef struct Survey {
    const WalkReport *report;
    uint32_t seed;
    int64_t walks;
    Control *control;
    double farthest[GROUPS][WALK_MAX_ROWS], squares[GROUPS][WALK_MAX_ROWS];
} Survey;

static void measure_group(void *context, int64_t group, int worker)
{
    (void)worker;
    Survey *survey = context;
    for (int64_t walk = group; walk < survey->walks; walk += GROUPS) {
        Complex at = {0, 0};
        double farthest = 0;
        int64_t step = 0;
        for (int row = 0; row < survey->report->row_count; row++) {
            for (; step < survey->report->rows[row].steps; step++) {
                if (step % POLL_STEPS == 0 && control_cancelled(survey->control))
                    return;
                at = complex_add(at, walk_step(survey->seed, (uint32_t)walk, (uint32_t)step));
                farthest = complex_norm(at) > farthest ? complex_norm(at) : farthest;
            }
            survey->farthest[group][row] += sqrt(farthest);
            survey->squares[group][row] += complex_norm(at);
        }
        control_advance(survey->control, 1);
    }
}

/* The law holds in the limit, and the first steps bend the line: the later half of it is fitted. */
static void fit(WalkReport *report)
{
    const int first = (report->row_count - 1) / 2, count = report->row_count - first;
    double x = 0, y = 0, xx = 0, xy = 0;
    for (int row = first; row < report->row_count; row++) {
        const double steps = log((double)report->rows[row].steps);
        const double farthest = log(report->rows[row].farthest);
        x += steps;
        y += farthest;
        xx += steps * steps;
        xy += steps * farthest;
    }
    report->fitted_from = report->rows[first].steps;
    report->exponent = (count * xy - x * y) / (count * xx - x * x);
    report->factor = exp((y - report->exponent * x) / count);
}

bool walk_measure(WalkReport *report, uint32_t seed, int64_t walks, int64_t steps, Pool *pool,
                  Control *control, Error *error)
{
    *report = (WalkReport){0};
    for (int64_t n = 1; n < steps; n *= 2)
        report->rows[report->row_count++].steps = n;
    report->rows[report->row_count++].steps = steps;

    Survey *survey = allocate(1, sizeof *survey);
    *survey = (Survey){.report = report, .seed = seed, .walks = walks, .control = control};
    control_begin(control, "walking", (uint64_t)walks);
    pool_run(pool, GROUPS, measure_group, survey);
    for (int row = 0; row < report->row_count; row++) {
        double squares = 0;
        for (int group = 0; group < GROUPS; group++) {
            report->rows[row].farthest += survey->farthest[group][row] / (double)walks;
            squares += survey->squares[group][row];
        }
        report->rows[row].rms = sqrt(squares / (double)walks);
    }
    free(survey);
    if (control_cancelled(control))
        return fail_cancelled(error);
    fit(report);
    return true;
}
