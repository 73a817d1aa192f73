/* Opening and closing the gpu back end. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "gpu/arithmetic.h"
#include "gpu/cards.h"
#include "gpu/ops.h"

/* Software has no watchdog, and its threads wait for one another at the end of every dispatch. */
static const double HARDWARE_SLICE = 0.04, SOFTWARE_SLICE = 0.12;

enum {
    MAX_SIDE = 8192, /* a surface of 1 GiB, beyond which drivers refuse textures */
};

/* Lazy drivers compile inside a wait, so a fence gets far longer than any watchdog would give. */
static const double HARDWARE_PATIENCE = 60;

static void delete_objects(const Gpu *gpu)
{
    glUseProgram(0);
    for (int k = 0; k < GPU_IMAGES; k++)
        glDeleteTextures(1, &gpu->tables[k].texture);
    for (int k = 0; k < SCHEDULE_MOST_IN_FLIGHT; k++) {
        glDeleteBuffers(1, &gpu->reports[k].copy.name);
        glDeleteQueries(1, &gpu->reports[k].timer);
    }
    const GLuint buffers[] = {gpu->states[0].name, gpu->states[1].name, gpu->counters.name,
                              gpu->backlog.name,   gpu->pixels.name,    gpu->palette.name,
                              gpu->shade.name,     gpu->encoding.name};
    glDeleteBuffers(COUNT_OF(buffers), buffers);
    glDeleteSync(gpu->pixels_ready);
    glDeleteFramebuffers(1, &gpu->framebuffer);
}

static void gpu_close(Backend *backend)
{
    Gpu *gpu = (Gpu *)backend;
    if (backend->successor)
        backend->successor->ops->close(backend->successor);
    if (backend->spare)
        backend->spare->ops->close(backend->spare);
    pool_free(backend->pool);
    if (!programs_stop(gpu->programs))
        return;
    Error ignored;
    const bool current = gpu_enter(gpu, &ignored);
    if (current)
        delete_objects(gpu);
    programs_free(gpu->programs, current);
    if (gpu->headless.context && !gpu->hung)
        headless_close(&gpu->headless);
    free(gpu);
}

static bool gpu_read(Backend *backend, const Surface *surface, const Field *field, Error *error)
{
    return gpu_read_later(backend, surface, field, error) && gpu_collect(backend, error);
}

static bool gpu_color(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                      int count, int step, const Image *image, Error *error)
{
    return gpu_color_later(backend, coloring, surfaces, count, step, image, error) &&
           gpu_collect(backend, error);
}

static bool enter_headless(void *headless)
{
    Error ignored;
    return headless_enter(headless, &ignored);
}

static void leave_headless(void *headless)
{
    headless_close(headless);
}

static void gpu_anticipate(Backend *backend, const Scene *scene, const PlanOptions *options)
{
    Gpu *gpu = (Gpu *)backend;
    Error ignored;
    if (gpu->lost)
        return;
    if (gpu->headless.context && !programs_have_context(gpu->programs) &&
        headless_share(&gpu->headless, &gpu->compiler, &ignored))
        programs_lend(gpu->programs, (GpuContext){&gpu->compiler, enter_headless, leave_headless});
    programs_wish(gpu->programs, scene, options);
}

static const BackendOps ops = {
    .close = gpu_close,
    .surface_new = gpu_surface_new,
    .surface_free = gpu_surface_free,
    .shift = gpu_shift,
    .iterate = gpu_iterate,
    .read = gpu_read,
    .color = gpu_color,
    .read_later = gpu_read_later,
    .color_later = gpu_color_later,
    .collect = gpu_collect,
    .anticipate = gpu_anticipate,
    .lost = gpu_lost,
};

Backend *gpu_open_current(GpuLoader *loader, const BackendOptions *options, Error *error)
{
    const int version = gl_load(loader);
    if (version < 43) {
        error_set(error, ERROR_RUN,
                  "the gpu back end needs OpenGL 4.3 for compute shaders, and this driver offers "
                  "only %d.%d",
                  version / 10, version % 10);
        return NULL;
    }
    GLint side = 0, groups = 0, texels = 0;
    GLint64 block = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &side);
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &texels);
    glGetIntegeri_v(GL_MAX_COMPUTE_WORK_GROUP_COUNT, 1, &groups);
    glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &block);
    const char *renderer = (const char *)glGetString(GL_RENDERER);

    Gpu *gpu = allocate(1, sizeof *gpu);
    gpu->base = (Backend){.ops = &ops,
                          .kind = BACKEND_GPU,
                          .software = gl_is_software(),
                          .doubles = card_named(renderer).doubles,
                          .max_side = side > MAX_SIDE ? MAX_SIDE : side - 1};
    gpu->base.pool = pool_new(options->threads);
    snprintf(gpu->base.device, sizeof gpu->base.device, "%s", renderer);
    gpu->limits =
        (GpuLimits){.block = (size_t)block, .groups = groups, .side = side, .texels = texels};
    gpu->slice = gpu->base.software ? SOFTWARE_SLICE : HARDWARE_SLICE;
    gpu->patience = gpu->base.software ? INFINITY : HARDWARE_PATIENCE;
    gpu->programs = programs_new(gpu_prepare_plan, gpu);
    gpu->tile = options->tile;
    glGenFramebuffers(1, &gpu->framebuffer);
    return &gpu->base;
}

Backend *gpu_open(const BackendOptions *options, Error *error)
{
    /* llvmpipe has no other switch for its threads, and reads this one when it is first loaded. */
    if (options->threads > 0) {
        char threads[16];
        snprintf(threads, sizeof threads, "%d", options->threads);
        setenv("LP_NUM_THREADS", threads, 0);
    }
    Headless headless = {0};
    const unsigned mode = arithmetic_before_driver();
    const bool opened = headless_open(&headless, options->device, error);
    arithmetic_after_driver(mode);
    if (!opened)
        return NULL;
    Backend *backend = gpu_open_current(headless.loader, options, error);
    if (backend)
        ((Gpu *)backend)->headless = headless;
    else
        headless_close(&headless);
    return backend;
}

bool gpu_check_doubles(const Gpu *gpu, const Plan *plan, Error *error)
{
    /* Emulation makes a shader a hundred times longer, and compiling it takes minutes and 10 GB. */
    if (gpu->base.doubles == DOUBLES_EMULATED && gpu_uses_doubles(plan))
        return fail_run(error,
                        "precision %s needs doubles, which %s only emulates; use --precision auto "
                        "or --backend cpu",
                        precision_names[plan->precision], gpu->base.device);
    return true;
}

void gpu_set_slice(Backend *backend, double seconds)
{
    ((Gpu *)backend)->slice = seconds;
}

void gpu_lend_context(Backend *backend, GpuContext context)
{
    programs_lend(((Gpu *)backend)->programs, context);
}
