/* Waiting for the device, and noticing that it has been reset. */
#include <stdlib.h>

#include "gpu/ops.h"

/* Between looks at the Control and at the reset status. */
static const double WAIT_SECONDS = 0.02;

/* FATOU_GL_RESET=N makes every back end behave as if it were reset at its Nth wait. */
static bool reset_is_staged(const Gpu *gpu)
{
    const char *value = getenv("FATOU_GL_RESET");
    const long long wait = value ? strtoll(value, NULL, 10) : 0;
    return wait > 0 && gpu->waits >= wait;
}

bool gpu_lost(Backend *backend)
{
    Gpu *gpu = (Gpu *)backend;
    Error ignored;
    /* A driver may tell of a reset only once. */
    gpu->lost = gpu->lost || (gpu_enter(gpu, &ignored) && gl_was_reset());
    return gpu->lost;
}

bool gpu_lose(Gpu *gpu, Error *error)
{
    gpu->lost = true;
    return fail_run(error, "the driver reset the GPU; try again, or use --backend cpu");
}

bool gpu_check(Gpu *gpu, Error *error)
{
    return gpu_lost(&gpu->base) ? gpu_lose(gpu, error) : gl_check(error);
}

GLsync gpu_fence(void)
{
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFlush();
    return fence;
}

bool gpu_await(Gpu *gpu, GLsync fence, const Control *control, Error *error)
{
    gpu->waits++;
    if (reset_is_staged(gpu))
        return gpu_lose(gpu, error);
    /* Waits are counted, not timed: a computer that has slept has not lost its GPU. */
    for (int64_t waits = 1;; waits++) {
        const GLenum state = glClientWaitSync(fence, 0, (GLuint64)(WAIT_SECONDS * 1e9));
        /* A reset signals every fence. */
        if (!gpu_check(gpu, error))
            return false;
        if (state == GL_ALREADY_SIGNALED || state == GL_CONDITION_SATISFIED)
            return true;
        gpu->hung = state != GL_TIMEOUT_EXPIRED || (double)waits * WAIT_SECONDS > gpu->patience;
        if (gpu->hung)
            return gpu_lose(gpu, error);
        if (control_cancelled(control))
            return fail_cancelled(error);
    }
}

bool gpu_finish(Gpu *gpu, Error *error)
{
    GLsync fence = gpu_fence();
    const bool ok = gpu_await(gpu, fence, NULL, error);
    glDeleteSync(fence);
    return ok;
}
