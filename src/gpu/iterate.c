/*
 * The driver of shaders/iterate.glsl. Each dispatch resumes the samples that the last one left
 * unfinished, packed together, and tops them up with fresh tiles of the region. So dispatches stay
 * full until the region runs out, and memory does not depend on its size.
 */
#include <math.h>

#include "base/clock.h"
#include "base/integer.h"
#include "gpu/kernel.h"
#include "gpu/ops.h"

/* These agree with iterate.glsl. */
enum { TILE_SIDE = 8, TILE = TILE_SIDE * TILE_SIDE, GROUP = 64 };
enum { BINDING_COUNTERS = 5, BINDING_RESUMED, BINDING_SAVED };

typedef struct Counters {
    uint32_t saved;
    uint32_t executed_low, executed_high;
} Counters;

enum {
    STATE_MEMORY = 64 << 20, /* the most in each of the two buffers of states */
    LEAST_SAMPLES = 1024,    /* fewer would leave any device idle */
    SAMPLE_WORK = 32,        /* steps that starting or storing a sample is taken to cost */
    GROUP_ROWS = 16,         /* see dispatch() */
};

static const double FIRST_RATE = 1e8; /* steps a second, which any device manages */

typedef struct Run {
    Gpu *gpu;
    const GpuJob *job;
    Region region;
    size_t slot_size;
    int64_t capacity; /* samples in a dispatch */
    int64_t tiles_across, tiles;
    int64_t next_tile;
    int64_t live; /* samples saved by the last dispatch */
    int side;     /* which of gpu->states holds them */
} Run;

typedef struct Dispatch {
    int64_t tiles; /* fresh ones */
    int64_t steps;
    bool final; /* it leaves no sample unfinished */
} Dispatch;

uint32_t gpu_read_counters(Gpu *gpu)
{
    Counters counters = {0};
    if (!gpu->counters.name)
        return 0;
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, gpu->counters.name);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof counters, &counters);
    const uint64_t executed = (uint64_t)counters.executed_high << 32 | counters.executed_low;
    gpu->base.iterations += executed - gpu->counted;
    gpu->counted = executed;
    return counters.saved;
}

/* Samples of the region in its first `tiles` tiles. */
static int64_t samples_before(const Run *run, int64_t tiles)
{
    const int64_t rows = least(tiles / run->tiles_across * TILE_SIDE, run->region.height);
    const int64_t last_rows = least(TILE_SIDE, run->region.height - rows);
    return rows * run->region.width + last_rows * (tiles % run->tiles_across * TILE_SIDE);
}

static double rate_of(const Run *run)
{
    const double rate = run->gpu->program->rate;
    return rate > 0 ? rate : FIRST_RATE / run->job->trips;
}

static bool finishes_at_once(const GpuJob *job)
{
    return job->most_steps <= least(2 * (int64_t)job->pass, GPU_LOOP_TRIPS / job->trips);
}

/* As much as fits the time slice even if no sample finishes early. */
static Dispatch size_dispatch(const Run *run)
{
    const GpuJob *job = run->job;
    const double budget = rate_of(run) * run->gpu->slice;
    const int64_t most = least(GPU_LOOP_TRIPS / job->trips, job->most_steps);
    const int64_t pass = finishes_at_once(job) ? most : least(job->pass, most);

    const double wanted = fmax(budget / (double)(pass + SAMPLE_WORK), LEAST_SAMPLES);
    const int64_t room = (int64_t)fmin(wanted, (double)run->capacity) - run->live;
    Dispatch next = {.tiles = least(room > 0 ? room / TILE : 0, run->tiles - run->next_tile)};
    const double steps = ceil(budget / (double)(run->live + next.tiles * TILE)) - SAMPLE_WORK;
    next.steps =
        finishes_at_once(job) ? most : (int64_t)fmin(fmax(steps, SAMPLE_WORK), (double)most);
    next.final = next.steps == job->most_steps;
    return next;
}

static void dispatch(Run *run, const Dispatch *next)
{
    Gpu *gpu = run->gpu;
    const int64_t group_samples = GROUP * run->job->lanes, fresh = next->tiles * TILE;
    const int64_t groups = divide_up(run->live, group_samples) + divide_up(fresh, group_samples);

    const Counters zero = {0};
    const size_t cleared = gpu->counters.name ? sizeof zero.saved : sizeof zero;
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT);
    gpu_bind_buffer(&gpu->counters, BINDING_COUNTERS, sizeof zero);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)cleared, &zero);
    gpu_bind_buffer(&gpu->states[run->side], BINDING_RESUMED, run->slot_size);
    run->side ^= 1;
    gpu_bind_buffer(&gpu->states[run->side], BINDING_SAVED,
                    (size_t)(next->final ? 1 : run->live + fresh) * run->slot_size);

    glUniform1i(gpu_uniform(gpu, "dispatch_steps"), (GLint)next->steps);
    glUniform1ui(gpu_uniform(gpu, "resumed_count"), (GLuint)run->live);
    glUniform2ui(gpu_uniform(gpu, "fresh_tiles"), (GLuint)run->next_tile,
                 (GLuint)(run->next_tile + next->tiles));
    /*
     * llvmpipe gives each thread an equal run of whole rows of groups. The shader numbers them by
     * columns, which deals slow and quick parts of the picture evenly to the threads.
     */
    const int64_t rows = least(least(GROUP_ROWS, gpu->limits.groups), groups);
    glDispatchCompute((GLuint)divide_up(groups, rows), (GLuint)rows, 1);
    run->next_tile += next->tiles;
}

/*
 * A dispatch that was quick may have been mostly overhead, so it can only raise the rate. The
 * first one may have included compiling.
 */
static void learn_rate(const Run *run, double work, double seconds)
{
    const double old = rate_of(run), measured = work / fmax(seconds, 1e-6);
    double *rate = &run->gpu->program->rate;
    if (measured > old)
        *rate = fmin(measured, 8 * old);
    else
        *rate = *rate > 0 && seconds > run->gpu->slice ? fmax(measured, old / 8) : old;
}

static bool run_dispatches(Run *run, Control *control, Error *error)
{
    Gpu *gpu = run->gpu;
    int64_t finished = 0;
    while (run->live > 0 || run->next_tile < run->tiles) {
        if (control_cancelled(control))
            return fail_cancelled(error);
        const Dispatch next = size_dispatch(run);
        const bool last = next.final && run->next_tile + next.tiles == run->tiles;
        /* What earlier calls left uncounted must not pass for this dispatch's work. */
        if (!last && run->next_tile == 0)
            gpu_read_counters(gpu);
        const double samples = (double)(run->live + next.tiles * TILE), start = clock_seconds();
        const uint64_t counted = gpu->counted;
        dispatch(run, &next);
        if (!gpu_wait(error))
            return false;
        const double seconds = clock_seconds() - start, worst = samples * (double)next.steps;

        /* Without the counters, the work is only known to be between none and the worst case. */
        const bool blind = last && seconds <= gpu->slice;
        run->live = blind ? 0 : gpu_read_counters(gpu);
        const double executed = fmin((double)(gpu->counted - counted), worst);
        learn_rate(run, executed + samples * SAMPLE_WORK, seconds);

        const int64_t now = samples_before(run, run->next_tile) - run->live;
        control_advance(control, (uint64_t)(now - finished));
        finished = now;
    }
    return true;
}

/* The driver decides how a State is laid out. A block's size counts one element of its array. */
static size_t slot_size(const Gpu *gpu)
{
    const GLuint program = gpu->program->name;
    const GLuint block = glGetProgramResourceIndex(program, GL_SHADER_STORAGE_BLOCK, "Saved");
    const GLenum property = GL_BUFFER_DATA_SIZE;
    GLint size = 1;
    if (block != GL_INVALID_INDEX)
        glGetProgramResourceiv(program, GL_SHADER_STORAGE_BLOCK, block, 1, &property, 1, NULL,
                               &size);
    return (size_t)size;
}

static Run plan_run(Gpu *gpu, const GpuJob *job, Region region)
{
    Run run = {.gpu = gpu, .job = job, .region = region, .slot_size = slot_size(gpu)};
    run.tiles_across = divide_up(region.width, TILE_SIDE);
    run.tiles = run.tiles_across * divide_up(region.height, TILE_SIDE);

    /* Resumed and fresh samples may each end in a group that is partly empty. */
    const int64_t groups = gpu->limits.groups * least(GROUP_ROWS, gpu->limits.groups) - 2;
    const int64_t memory = least((int64_t)gpu->limits.block, STATE_MEMORY);
    run.capacity = least(memory / (int64_t)run.slot_size, groups * GROUP * job->lanes);
    if (gpu->tile > 0)
        run.capacity = least(run.capacity, divide_up((int64_t)gpu->tile * gpu->tile, TILE) * TILE);
    return run;
}

static bool use_job(Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    if (job->trips > GPU_LOOP_TRIPS)
        return fail_run(error, "one step of this scene is too long for a shader");
    shader_define(&job->defines, "DOUBLE", gpu_uses_doubles(plan));
    shader_define(&job->defines, "DETAIL", (int)plan->detail);
    shader_define(&job->defines, "JULIA", plan->julia);
    shader_define(&job->defines, "LANES", job->lanes);
    if (finishes_at_once(job))
        shader_define(&job->defines, "AT_ONCE", 1);
    return gpu_use(gpu, &(ShaderSource){job->shader, job->defines.text, job->generated.text},
                   error);
}

bool gpu_run_kernel(Gpu *gpu, const GpuKernel *kernel, const Plan *plan, Region region,
                    Placement to, Control *control, Error *error)
{
    GpuJob job = {.lanes = 1, .trips = 1, .pass = 256, .most_steps = (int64_t)plan->iterations + 1};
    const bool ready = gpu_enter(gpu, error) && kernel->describe(gpu, plan, &job, error) &&
                       use_job(gpu, plan, &job, error);
    buffer_free(&job.defines);
    buffer_free(&job.generated);
    if (!ready)
        return false;

    Run run = plan_run(gpu, &job, region);
    gpu_bind_plan(gpu, plan, &region);
    gpu_bind_target(gpu, &to);
    glUniform2i(gpu_uniform(gpu, "region_size"), region.width, region.height);
    return (!kernel->bind || kernel->bind(gpu, plan, &region, error)) &&
           run_dispatches(&run, control, error);
}
