#include "explorer/paint/device.h"

#include <GLFW/glfw3.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/thread.h"
#include "gpu/gpu.h"
#include "render/backends.h"

/* A dispatch keeps the window's own drawing waiting. */
static const double SLICE_SECONDS = 0.006;

void yield_to_window(int niceness)
{
#ifdef __linux__
    /* Here a priority belongs to one thread. */
    const id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + niceness);
#else
    (void)niceness;
#endif
}

static bool enter_window(void *window)
{
    glfwMakeContextCurrent(window);
    return glfwGetCurrentContext() == window;
}

static void leave_window(void *window)
{
    (void)window;
    glfwMakeContextCurrent(NULL);
}

Backend *device_open(const Device *device, int niceness, Error *error)
{
    yield_to_window(niceness);
    if (!device->context)
        return backend_open(&device->options, error);
    glfwMakeContextCurrent(device->context);
    Backend *backend = gpu_open_current(glfwGetProcAddress, &device->options, error);
    if (backend)
        gpu_set_slice(backend, SLICE_SECONDS);
    if (backend && device->compiler)
        gpu_lend_context(backend, (GpuContext){device->compiler, enter_window, leave_window});
    return backend;
}

void device_close(const Device *device, Backend *backend)
{
    if (backend)
        backend_close(backend);
    if (device->context)
        glfwMakeContextCurrent(NULL);
}

void device_free(const Device *device)
{
    if (!device->context || threads_abandoned())
        return;
    glfwDestroyWindow(device->compiler);
    glfwDestroyWindow(device->context);
}
