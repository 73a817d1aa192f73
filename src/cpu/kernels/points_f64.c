/* The point methods: threads make runs of marks and draw them on one field. */
#include "cpu/kernel.h"
#include "cpu/pair.h"
#include "points/points.h"

enum { RUN = 2048, POLL_STEPS = 1 << 14 };

typedef struct Job {
    const Plan *plan;
    const PointTables *tables;
    const Region *region;
    const Field *field;
    Control *control;
    _Atomic uint64_t iterations;
} Job;

/* The game forgets its past, so a run can join it anywhere. */
static void play_chaos(const Job *job, uint32_t first, uint32_t end)
{
    ChaosPoint game = {{0, 0}, 0};
    for (uint32_t move = first; move < end + CHAOS_MEMORY - 1; move++) {
        Mark mark;
        game = chaos_move(game, job->tables->seed, move);
        if (move >= first + CHAOS_MEMORY - 1 &&
            chaos_mark(job->plan, game, move - (CHAOS_MEMORY - 1), &mark))
            mark_draw(job->tables, job->region, job->field, mark);
    }
}

/* A cloud's points in flight. A lane takes the next point as soon as its own has finished. */
typedef struct Lanes {
    Pair z, c;
    Pair seen; /* at the last step that was a power of two: a return to it is a cycle */
    Mask steps, busy;
    Mark marks[LANES];
    uint32_t next, end;
} Lanes;

static void refill(const Job *job, Lanes *lanes, int lane)
{
    const Plan *plan = job->plan;
    lanes->busy[lane] = 0;
    while (lanes->next < lanes->end && !lanes->busy[lane]) {
        lanes->marks[lane] = cloud_mark(plan, lanes->next++);
        lanes->busy[lane] = mark_nears(job->tables, job->region, lanes->marks[lane]) ? -1 : 0;
    }
    const Region place = mark_region(lanes->marks[lane]);
    const Complex point = plan_point(plan, &place, 0, 0);
    const Complex z = plan->julia ? point : plan->start, c = plan->julia ? plan->c : point;
    lanes->z.re[lane] = z.re;
    lanes->z.im[lane] = z.im;
    lanes->c.re[lane] = c.re;
    lanes->c.im[lane] = c.im;
    lanes->seen.re[lane] = NAN;
    lanes->steps[lane] = 0;
}

/* Iterates until some lanes have finished, and gives them; none after POLL_STEPS. */
static Mask advance(const Plan *plan, Lanes *lanes, Mask *escaped)
{
    Pair z = lanes->z, seen = lanes->seen;
    Mask steps = lanes->steps, finished = {0};
    for (int n = 0; n < POLL_STEPS; n++) {
        *escaped = ~(pair_norm(z) <= plan->escape);
        finished = lanes->busy & (*escaped | (steps == plan->iterations) | pair_equal(z, seen));
        if (mask_any(finished))
            break;
        seen = pair_select((steps & (steps - 1)) == 0, z, seen);
        z = pair_add(pair_power(z, plan->degree), lanes->c);
        steps += 1;
    }
    lanes->z = z;
    lanes->seen = seen;
    lanes->steps = steps;
    return finished;
}

static void iterate_cloud(Job *job, uint32_t first, uint32_t end)
{
    Lanes lanes = {.next = first, .end = end};
    uint64_t iterations = 0;
    for (int lane = 0; lane < LANES; lane++)
        refill(job, &lanes, lane);
    while (mask_any(lanes.busy) && !control_cancelled(job->control)) {
        Mask escaped = {0};
        const Mask finished = advance(job->plan, &lanes, &escaped);
        for (int lane = 0; lane < LANES; lane++) {
            if (!finished[lane])
                continue;
            Mark mark = lanes.marks[lane];
            mark.count = escaped[lane] ? (int32_t)lanes.steps[lane] : job->plan->iterations;
            mark_draw(job->tables, job->region, job->field, mark);
            iterations += (uint64_t)lanes.steps[lane];
            refill(job, &lanes, lane);
        }
    }
    job->iterations += iterations;
}

static void draw_run(void *context, int64_t task, int worker)
{
    (void)worker;
    Job *job = context;
    const PointTables *tables = job->tables;
    const uint32_t first = (uint32_t)task * RUN;
    const uint32_t end = tables->count < first + RUN ? (uint32_t)tables->count : first + RUN;
    if (control_cancelled(job->control))
        return;
    if (tables->source == MARKS_CHAOS)
        play_chaos(job, first, end);
    else if (tables->source == MARKS_CLOUD)
        iterate_cloud(job, first, end);
    else
        for (uint32_t k = first; k < end; k++)
            mark_draw(tables, job->region, job->field, tables->marks[k]);
    marks_advance(job->control, tables, job->region, first, end - first);
}

static bool draw_region(Backend *backend, const Plan *plan, Region region, const Field *field,
                        Control *control, Error *error)
{
    Job job = {plan, point_tables(plan), &region, field, control, 0};
    marks_clear(field);
    /* One run, if empty, so that the Control is advanced. */
    pool_run(backend->pool, job.tables->count / RUN + 1, draw_run, &job);
    backend->iterations += job.iterations;
    return !control_cancelled(control) || fail_cancelled(error);
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_POINTS, .region = draw_region};
