/*
 * The driver of shaders/iterate.glsl. Each dispatch resumes the samples that the last one left
 * unfinished, packed together, and tops them up with fresh tiles of the region. So dispatches stay
 * full until the region runs out, and memory does not depend on its size.
 *
 * A dispatch learns what the last one left from a copy of its counters, so none waits for the host.
 * The host reads a second copy, since a driver moves any buffer that is read into slower memory.
 */
#include "base/clock.h"
#include "base/integer.h"
#include "gpu/kernel.h"
#include "gpu/ops.h"
#include "gpu/schedule.h"
#include "plan/spots.h"

/* These agree with iterate.glsl. */
enum { TILE_SIDE = 8, TILE = TILE_SIDE * TILE_SIDE, GROUP = 64 };
enum { BINDING_COUNTERS = 5, BINDING_RESUMED, BINDING_SAVED };
enum { UNIFORM_BINDING_BACKLOG = 7 };

typedef struct Counters {
    uint32_t saved, tiles_left;
    uint32_t executed_low, executed_high;
} Counters;

enum {
    STATE_MEMORY = 64 << 20, /* the most in each of the two buffers of states */
    GROUP_ROWS = 16,         /* see dispatch() */
};

typedef struct Run {
    Gpu *gpu;
    const GpuJob *job;
    Region region;
    size_t slot_size;
    int side; /* which of gpu->states holds the unfinished samples */
    Schedule schedule;
    GLsync fences[SCHEDULE_MOST_IN_FLIGHT];
} Run;

/* Only a software renderer gains by a shader of its own for that; a card would compile twice. */
static bool finishes_at_once(const Gpu *gpu, const GpuJob *job)
{
    return gpu->base.software &&
           job->most_steps <= least(2 * (int64_t)job->pass, GPU_LOOP_TRIPS / job->trips);
}

static void dispatch(Run *run, const Order *order)
{
    Gpu *gpu = run->gpu;
    gpu_bind_buffer(&gpu->states[run->side], BINDING_RESUMED, run->slot_size);
    run->side ^= 1;
    gpu_bind_buffer(&gpu->states[run->side], BINDING_SAVED,
                    (size_t)(order->final ? 1 : order->most_samples) * run->slot_size);
    gpu_bind_buffer(&gpu->counters, BINDING_COUNTERS, sizeof(Counters));
    glClearBufferData(GL_SHADER_STORAGE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
    glUniform1ui(gpu_uniform(gpu, "order_slots"), (GLuint)order->slots);
    glUniform1f(gpu_uniform(gpu, "order_work"), (float)order->work);
    glUniform2i(gpu_uniform(gpu, "order_steps"), order->least_steps, order->most_steps);

    /* Resumed and fresh samples may each end in a group that is partly empty. */
    const int64_t groups = divide_up(order->most_samples, (int64_t)GROUP * run->job->lanes) + 1;
    /*
     * llvmpipe gives each thread an equal run of whole rows of groups. The shader numbers them by
     * columns, which deals slow and quick parts of the picture evenly to the threads.
     */
    const int64_t rows = least(least(GROUP_ROWS, gpu->limits.groups), groups);
    glDispatchCompute((GLuint)divide_up(groups, rows), (GLuint)rows, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT);
}

static void copy_counters(const Gpu *gpu, const GpuBuffer *to)
{
    glBindBuffer(GL_COPY_READ_BUFFER, gpu->counters.name);
    glBindBuffer(GL_COPY_WRITE_BUFFER, to->name);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, sizeof(Counters));
}

static void submit(Run *run, const Order *order)
{
    Gpu *gpu = run->gpu;
    const int64_t slot = (run->schedule.submitted - 1) % SCHEDULE_MOST_IN_FLIGHT;
    GpuReport *report = &gpu->reports[slot];
    if (!report->copy.name) {
        gpu_reserve(&report->copy, GL_COPY_WRITE_BUFFER, sizeof(Counters), GL_STREAM_READ);
        glBufferSubData(GL_COPY_WRITE_BUFFER, 0, sizeof(Counters), &(Counters){0});
        /* A software renderer's timer does not cover compute shaders. */
        if (!gpu->base.software)
            glGenQueries(1, &report->timer);
    }
    if (report->timer)
        glBeginQuery(GL_TIME_ELAPSED, report->timer);
    dispatch(run, order);
    copy_counters(gpu, &gpu->backlog);
    copy_counters(gpu, &report->copy);
    if (report->timer)
        glEndQuery(GL_TIME_ELAPSED);
    glDeleteSync(run->fences[slot]);
    run->fences[slot] = gpu_fence();
}

static double seconds_of(GLuint timer)
{
    GLuint available = GL_FALSE;
    GLuint64 nanoseconds = 0;
    if (timer)
        glGetQueryObjectuiv(timer, GL_QUERY_RESULT_AVAILABLE, &available);
    if (available)
        glGetQueryObjectui64v(timer, GL_QUERY_RESULT, &nanoseconds);
    return 1e-9 * (double)nanoseconds;
}

static bool hear_oldest(Run *run, const Control *control, Error *error)
{
    Gpu *gpu = run->gpu;
    const int64_t slot = run->schedule.reported % SCHEDULE_MOST_IN_FLIGHT;
    if (!gpu_await(gpu, run->fences[slot], control, error))
        return false;
    Counters counters = {0};
    glBindBuffer(GL_COPY_READ_BUFFER, gpu->reports[slot].copy.name);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, sizeof counters, &counters);
    const Report report = {{counters.saved, counters.tiles_left},
                           (uint64_t)counters.executed_high << 32 | counters.executed_low,
                           seconds_of(gpu->reports[slot].timer)};
    if (!schedule_report(&run->schedule, &report, clock_seconds()))
        return gpu_lose(gpu, error);
    gpu->base.iterations += report.executed;
    return gpu_check(gpu, error);
}

static int64_t samples_finished(const Run *run)
{
    const Backlog left = run->schedule.backlog;
    const int64_t across = divide_up(run->region.width, TILE_SIDE);
    const int64_t tiles = run->schedule.load.tiles - left.tiles;
    const int64_t rows = least(tiles / across * TILE_SIDE, run->region.height);
    const int64_t last_rows = least(TILE_SIDE, run->region.height - rows);
    return rows * run->region.width + last_rows * (tiles % across * TILE_SIDE) - left.samples;
}

static bool run_dispatches(Run *run, Control *control, Error *error)
{
    for (int64_t finished = 0; !schedule_done(&run->schedule);) {
        if (control_cancelled(control))
            return fail_cancelled(error);
        for (Order order; schedule_next(&run->schedule, clock_seconds(), &order);)
            submit(run, &order);
        /* The device has work now, so this is the time to copy out the last picture. */
        if (!gpu_collect(&run->gpu->base, error) || !hear_oldest(run, control, error))
            return false;
        control_advance(control, (uint64_t)(samples_finished(run) - finished));
        finished = samples_finished(run);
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

static Workload workload_of(const Run *run)
{
    const Gpu *gpu = run->gpu;
    const GpuJob *job = run->job;
    const int64_t groups = gpu->limits.groups * least(GROUP_ROWS, gpu->limits.groups) - 1;
    const int64_t memory = least((int64_t)gpu->limits.block, STATE_MEMORY);
    int64_t capacity = least(memory / (int64_t)run->slot_size, groups * GROUP * job->lanes);
    if (gpu->tile > 0)
        capacity = least(capacity, divide_up((int64_t)gpu->tile * gpu->tile, TILE) * TILE);
    return (Workload){
        .tiles = divide_up(run->region.width, TILE_SIDE) * divide_up(run->region.height, TILE_SIDE),
        .capacity = capacity,
        .most_steps = job->most_steps,
        .longest = (int)least(GPU_LOOP_TRIPS / job->trips, job->most_steps),
        .pass = job->pass,
        .trips = job->trips,
        .at_once = finishes_at_once(gpu, job),
        .software = gpu->base.software,
        /* A software renderer is done when the call returns. */
        .in_flight = gpu->base.software ? 1 : SCHEDULE_MOST_IN_FLIGHT,
        .slice = gpu->slice,
    };
}

static bool run_job(Gpu *gpu, const GpuJob *job, Region region, Control *control, Error *error)
{
    Run run = {.gpu = gpu, .job = job, .region = region, .slot_size = slot_size(gpu)};
    const Workload load = workload_of(&run);
    schedule_begin(&run.schedule, &load, &gpu->program->speed);
    glUniform2i(gpu_uniform(gpu, "region_size"), region.width, region.height);
    gpu_reserve(&gpu->backlog, GL_UNIFORM_BUFFER, sizeof(Counters), GL_DYNAMIC_COPY);
    glBindBufferBase(GL_UNIFORM_BUFFER, UNIFORM_BINDING_BACKLOG, gpu->backlog.name);
    glClearBufferData(GL_UNIFORM_BUFFER, GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                      &(Counters){.tiles_left = (uint32_t)load.tiles});
    const bool ok = run_dispatches(&run, control, error);
    for (int k = 0; k < SCHEDULE_MOST_IN_FLIGHT; k++)
        glDeleteSync(run.fences[k]);
    return ok;
}

/* The job is to be freed also on failure. */
static bool describe_job(const Gpu *gpu, const GpuKernel *kernel, const Plan *plan, bool spots,
                         GpuJob *job, Error *error)
{
    *job =
        (GpuJob){.lanes = 1, .trips = 1, .pass = 256, .most_steps = (int64_t)plan->iterations + 1};
    if (!kernel->describe(gpu, plan, job, error))
        return false;
    if (job->trips > GPU_LOOP_TRIPS)
        return fail_run(error, "one step of this scene is too long for a shader");
    shader_define(&job->defines, "DOUBLE", gpu_uses_doubles(plan));
    shader_define(&job->defines, "DETAIL", (int)plan->detail);
    shader_define(&job->defines, "JULIA", plan->julia);
    shader_define(&job->defines, "LANES", job->lanes);
    if (finishes_at_once(gpu, job))
        shader_define(&job->defines, "AT_ONCE", 1);
    if (!gpu->base.software)
        shader_define(&job->defines, "IN_FLIGHT", 1);
    if (plan->gather.kind != GATHER_NOTHING) {
        shader_define(&job->defines, "GATHER", (int)plan->gather.kind);
        shader_define(&job->defines, "STRIPES", plan->gather.stripes);
        shader_define(&job->defines, "LINES", plan->gather.lines);
        shader_define(&job->defines, "TRAP", (int)plan->gather.shape);
    }
    /* A card has one shader for all regions, so that it does not compile twice. */
    if (spots || !gpu->base.software)
        shader_define(&job->defines, "SPOTS", 1);
    return true;
}

static ShaderSource source_of(const GpuJob *job)
{
    return (ShaderSource){job->shader, job->defines.text, job->generated.text};
}

static void job_free(GpuJob *job)
{
    buffer_free(&job->defines);
    buffer_free(&job->generated);
}

void gpu_prepare_kernel(const Gpu *gpu, const GpuKernel *kernel, const Plan *plan)
{
    GpuJob job;
    Error ignored;
    if (describe_job(gpu, kernel, plan, false, &job, &ignored)) {
        const ShaderSource source = source_of(&job);
        programs_prepare(gpu->programs, &source);
    }
    job_free(&job);
}

/* Returns the texture that holds the region's rows of spots, or 0 if it has none. */
static GLuint bind_spots(const Gpu *gpu, const Region *region)
{
    const Spots *spots = region->spots;
    glUniform2i(gpu_uniform(gpu, "spots_size"), spots ? spots->columns : 0, region->height);
    if (!spots)
        return 0;
    glActiveTexture(GL_TEXTURE0);
    const GLuint texture = gpu_texture_new(GL_RG32I, spots->columns, region->height);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, spots->columns, region->height, GL_RG_INTEGER, GL_INT,
                    spots->at + (ptrdiff_t)region->y * spots->columns);
    return texture;
}

bool gpu_run_kernel(Gpu *gpu, const GpuKernel *kernel, const Plan *plan, Region region,
                    Placement to, Control *control, Error *error)
{
    GpuJob job;
    const bool described = describe_job(gpu, kernel, plan, region.spots, &job, error);
    const ShaderSource source = source_of(&job);
    const bool ready =
        described && gpu_enter(gpu, error) && gpu_use_watched(gpu, &source, control, error);
    job_free(&job);
    if (!ready)
        return false;
    gpu_bind_plan(gpu, plan, &region);
    gpu_bind_target(gpu, &to);
    const GLuint spots = bind_spots(gpu, &region);
    const bool ok = (!kernel->bind || kernel->bind(gpu, plan, &region, error)) &&
                    run_job(gpu, &job, region, control, error);
    glDeleteTextures(1, &spots);
    return ok;
}
