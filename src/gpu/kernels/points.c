/* The point methods: shaders/points.comp draws batches of marks into a buffer of counts. */
#include "points/points.h"
#include "backend/memory_surface.h"
#include "base/clock.h"
#include "base/integer.h"
#include "gpu/kernel.h"

/* These agree with the shader. */
enum { BINDING_COUNTS, BINDING_INPUT, BINDING_TALLY };
enum { GROUP = 64, SOURCE_STORE = 3, STATE_SIZE = 48 };

enum {
    FIRST_BATCH = 4096,
    LARGEST_BATCH = 1 << 18,
    PASS_STEPS = 1024, /* with a power's inner loop and the largest dot, within GPU_LOOP_TRIPS */
};

typedef struct Job {
    Gpu *gpu;
    const Plan *plan;
    Region region;
    Control *control;
    GpuBuffer counts, input, tally;
    GLsync last;    /* behind the dispatch that may still be running, or NULL */
    double longest; /* the most seconds that a batch waited for one dispatch */
} Job;

static bool use_shader(const Job *job, int source, Error *error)
{
    Buffer defines = {0};
    shader_define(&defines, "SOURCE", source);
    shader_define(&defines, "DOUBLE", source == MARKS_CLOUD);
    if (source == MARKS_CLOUD) {
        shader_define(&defines, "DEGREE", job->plan->degree);
        shader_define(&defines, "JULIA", job->plan->julia);
    }
    const bool ok = gpu_use_watched(job->gpu, &(ShaderSource){"points.comp", defines.text, NULL},
                                    job->control, error);
    buffer_free(&defines);
    if (ok)
        glUniform2i(gpu_uniform(job->gpu, "region_size"), job->region.width, job->region.height);
    return ok;
}

static void upload(GpuBuffer *buffer, int binding, const void *data, size_t size)
{
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    gpu_bind_buffer(buffer, binding, size);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)size, data);
}

static void bind_source(Job *job)
{
    const Gpu *gpu = job->gpu;
    const Plan *plan = job->plan;
    const PointTables *tables = point_tables(plan);
    if (tables->source == MARKS_CLOUD)
        gpu_bind_plan(gpu, plan, &job->region);
    else
        glUniform3i(gpu_uniform(gpu, "region"), job->region.x, job->region.y, job->region.step);
    glUniform2i(gpu_uniform(gpu, "origin"), sample_position(job->region.x, job->region.dx),
                sample_position(job->region.y, job->region.dy));
    glUniform1i(gpu_uniform(gpu, "radius"), tables->radius);
    glUniform1ui(gpu_uniform(gpu, "seed"), tables->seed);
    glUniform2ui(gpu_uniform(gpu, "picture_size"), (GLuint)plan->grid.width,
                 (GLuint)plan->grid.height);
    glUniform1ui(gpu_uniform(gpu, "cell_count"), (GLuint)tables->cell_count);
    glUniform2iv(gpu_uniform(gpu, "edges"), 2, (const GLint *)tables->edges);
    glUniform1i(gpu_uniform(gpu, "chaos_exponent"), tables->chaos_exponent);
    if (tables->source == MARKS_CHAOS)
        upload(&job->input, BINDING_INPUT, tables->cells, sizeof tables->cells);
}

/* Waits for the last dispatch, if there is one, and puts `next` in its place. */
static bool await_last(Job *job, GLsync next, Error *error)
{
    const double start = clock_seconds();
    const bool ok = !job->last || gpu_await(job->gpu, job->last, job->control, error);
    glDeleteSync(job->last);
    job->last = next;
    job->longest = fmax(job->longest, clock_seconds() - start);
    return ok;
}

/* The host stays one dispatch ahead of the device. */
static bool dispatch(Job *job, int64_t first, int64_t count, Error *error)
{
    if (control_cancelled(job->control))
        return fail_cancelled(error);
    const double start = clock_seconds();
    glUniform2ui(gpu_uniform(job->gpu, "batch"), (GLuint)first, (GLuint)count);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
    glDispatchCompute((GLuint)((count + GROUP - 1) / GROUP), 1, 1);
    GLsync fence = gpu_fence();
    /* Software does the work at once. */
    job->longest = fmax(job->longest, clock_seconds() - start);
    return await_last(job, fence, error);
}

/* A batch of a cloud is iterated in passes, until all of its points have finished. */
static bool iterate_batch(Job *job, int64_t first, int64_t count, Error *error)
{
    struct {
        uint32_t unfinished, executed;
    } tally = {1, 0};
    gpu_bind_buffer(&job->input, BINDING_INPUT, (size_t)count * STATE_SIZE);
    for (int32_t step = 0; tally.unfinished > 0; step += PASS_STEPS) {
        tally.unfinished = tally.executed = 0;
        upload(&job->tally, BINDING_TALLY, &tally, sizeof tally);
        glUniform2i(gpu_uniform(job->gpu, "steps"), step, step + PASS_STEPS);
        if (!dispatch(job, first, count, error) || !await_last(job, NULL, error))
            return false;
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof tally, &tally);
        job->gpu->base.iterations += tally.executed;
    }
    return gpu_check(job->gpu, error);
}

static bool draw_batch(Job *job, int64_t first, int64_t count, Error *error)
{
    const PointTables *tables = point_tables(job->plan);
    if (tables->source == MARKS_CLOUD)
        return iterate_batch(job, first, count, error);
    if (tables->source == MARKS_LISTED)
        upload(&job->input, BINDING_INPUT, tables->marks + first, (size_t)count * sizeof(Mark));
    return dispatch(job, first, count, error);
}

static int64_t largest_batch(const Gpu *gpu)
{
    return least(least(LARGEST_BATCH, (int64_t)gpu->limits.groups * GROUP),
                 (int64_t)gpu->limits.block / STATE_SIZE);
}

/* Batches grow or shrink so that a dispatch takes about one time slice. */
static bool draw_marks(Job *job, Error *error)
{
    const PointTables *tables = point_tables(job->plan);
    int64_t done = 0, size = FIRST_BATCH;
    do {
        size = least(least(size, largest_batch(job->gpu)), tables->count - done);
        job->longest = 0;
        if (size > 0 && !draw_batch(job, done, size, error))
            return false;
        marks_advance(job->control, tables, &job->region, done, size);
        done += size;
        if (job->longest < job->gpu->slice / 2)
            size *= 2;
        else if (job->longest > job->gpu->slice && size > FIRST_BATCH)
            size /= 2;
    } while (done < tables->count);
    return true;
}

static bool count_on_device(Job *job, size_t size, Error *error)
{
    const int32_t background = COUNT_UNDECIDED;
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    gpu_bind_buffer(&job->counts, BINDING_COUNTS, size);
    glClearBufferData(GL_SHADER_STORAGE_BUFFER, GL_R32I, GL_RED_INTEGER, GL_INT, &background);
    if (!use_shader(job, (int)point_tables(job->plan)->source, error))
        return false;
    bind_source(job);
    return draw_marks(job, error);
}

/*
 * A cloud is the same everywhere only if it is iterated in double. It has few points, and the
 * processor's vectors are faster at that than doubles made of a card's integers.
 */
static bool count_on_host(Job *job, size_t size, Error *error)
{
    const Pool *pool = job->gpu->base.pool;
    Backend *cpu = cpu_open(&(BackendOptions){.threads = pool ? pool_size(pool) : 0}, error);
    if (!cpu)
        return false;
    const Region region = job->region;
    Surface *surface = cpu->ops->surface_new(cpu, region.width, region.height, DETAIL_NONE, error);
    const bool ok =
        surface && cpu->ops->iterate(cpu, job->plan, region, (Placement){surface, .step = 1},
                                     job->control, error);
    if (ok)
        upload(&job->counts, BINDING_COUNTS, memory_surface_field(surface)->count, size);
    job->gpu->base.iterations += cpu->iterations;
    if (surface)
        cpu->ops->surface_free(cpu, surface);
    cpu->ops->close(cpu);
    return ok;
}

static bool draw_part(Job *job, Placement to, Error *error)
{
    const int64_t samples = (int64_t)job->region.width * job->region.height;
    const size_t bytes = (size_t)samples * sizeof(int32_t);
    const bool on_host =
        point_tables(job->plan)->source == MARKS_CLOUD && !gpu_uses_doubles(job->plan);
    if (!(on_host ? count_on_host(job, bytes, error) : count_on_device(job, bytes, error)) ||
        !use_shader(job, SOURCE_STORE, error))
        return false;
    gpu_bind_target(job->gpu, &to);
    const int64_t size = largest_batch(job->gpu);
    for (int64_t done = 0; done < samples; done += size)
        if (!dispatch(job, done, least(size, samples - done), error))
            return false;
    return true;
}

/* A region whose counts do not fit one storage block is drawn in parts. */
static bool draw_region(Gpu *gpu, const Plan *plan, Region region, Placement to, Control *control,
                        Error *error)
{
    const int64_t capacity = least((int64_t)gpu->limits.block / (int64_t)sizeof(int32_t), 1 << 24);
    const int width = (int)least(region.width, capacity), height = (int)(capacity / width);
    Job job = {.gpu = gpu, .plan = plan, .control = control};
    bool ok = true;
    for (int j = 0; ok && j < region.height; j += height) {
        for (int i = 0; ok && i < region.width; i += width) {
            job.region = region_part(region, i, j, (int)least(width, region.width - i),
                                     (int)least(height, region.height - j));
            ok = draw_part(&job,
                           (Placement){to.surface, to.x + i * to.step, to.y + j * to.step, to.step},
                           error);
        }
    }
    glDeleteSync(job.last);
    glDeleteBuffers(3, (const GLuint[]){job.counts.name, job.input.name, job.tally.name});
    return ok;
}

const GpuKernel gpu_kernel_points = {.kernel = KERNEL_POINTS, .region = draw_region};
