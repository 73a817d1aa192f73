#include "render/recovery.h"

#include <string.h>

#include "gpu/gpu.h"

/* In case it was our own dispatches that the watchdog found too long. */
static const double CAUTIOUS_SLICE = 0.008;

void backend_allow_recovery(Backend *backend, const BackendOptions *options)
{
    backend->recovers = backend->ops->lost;
    backend->reopening = *options;
}

Backend *backend_current(Backend *backend)
{
    while (backend->successor)
        backend = backend->successor;
    return backend;
}

static Backend *open_cpu(const Backend *backend, Error *error)
{
    return cpu_open(&(BackendOptions){BACKEND_CPU, .threads = pool_size(backend->pool)}, error);
}

Backend *backend_for(Backend *backend, const Plan *plan, Error *error)
{
    Backend *current = backend_current(backend);
    if (current->kind != BACKEND_GPU || !plan->cpu_only)
        return current;
    if (!backend->spare)
        backend->spare = open_cpu(backend, error);
    return backend->spare;
}

bool backend_is_lost(Backend *backend)
{
    return backend->ops->lost && backend->ops->lost(backend);
}

bool backend_collect(Backend *backend, Error *error)
{
    Backend *current = backend_current(backend);
    return !current->ops->collect || current->ops->collect(current, error);
}

/* A card that has gone leaves another, or a software renderer, first in the list. */
static Backend *reopen_gpu(const Backend *backend)
{
    Error ignored;
    Backend *gpu = gpu_open(&backend->reopening, &ignored);
    if (gpu && strcmp(gpu->device, backend->device) != 0) {
        gpu->ops->close(gpu);
        return NULL;
    }
    if (gpu)
        gpu_set_slice(gpu, CAUTIOUS_SLICE);
    return gpu;
}

bool backend_recover(Backend *backend, Error *error)
{
    Backend *failed = backend_current(backend);
    Error ignored;
    backend_collect(backend, &ignored);
    if (!backend->recovers || error->kind == ERROR_CANCELLED || !backend_is_lost(failed))
        return false;
    if (failed == backend && backend->reopening.kind != BACKEND_CPU)
        failed->successor = reopen_gpu(backend);
    if (!failed->successor)
        failed->successor = open_cpu(backend, error);
    return failed->successor;
}

void backend_tell_resets(Backend *backend, Buffer *warnings)
{
    if (backend->successor)
        buffer_printf(warnings,
                      "the driver reset the GPU%s; what was lost was drawn again, and %s\n",
                      backend->successor->successor ? " twice" : "",
                      backend_current(backend)->kind == BACKEND_GPU ? "the work went on there"
                                                                    : "the cpu did the rest");
}
