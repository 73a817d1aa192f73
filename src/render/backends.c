#include "render/backends.h"

const char *const backend_names[] = {"auto", "gpu", "cpu", "reference", NULL};

static Backend *open_hardware_gpu(const BackendOptions *options)
{
    Error unused;
    Backend *gpu = !options->simd && gpu_may_exist() ? gpu_open(options, &unused) : NULL;
    if (gpu && gpu->software) {
        backend_close(gpu);
        return NULL;
    }
    return gpu;
}

Backend *backend_open(const BackendOptions *options, Error *error)
{
    if (options->kind == BACKEND_GPU || (options->kind == BACKEND_AUTO && options->device))
        return gpu_open(options, error);
    if (options->kind == BACKEND_REFERENCE)
        return reference_open(options, error);
    Backend *gpu = options->kind == BACKEND_AUTO ? open_hardware_gpu(options) : NULL;
    return gpu ? gpu : cpu_open(options, error);
}

void backend_close(Backend *backend)
{
    if (backend)
        backend->ops->close(backend);
}
