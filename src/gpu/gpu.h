/* What a window needs of the gpu back end: pixels that stay on the device. */
#pragma once

#include "backend/backend.h"

typedef void (*GpuFunction)(void);
typedef GpuFunction GpuLoader(const char *name);

/* Opens on the calling thread's current GL context, which must outlive the back end. */
Backend *gpu_open_current(GpuLoader *loader, const BackendOptions *options, Error *error);

/*
 * BackendOps.color into the first rows and columns of an RGBA8 texture, picture row 0 in texture
 * row 0. It is complete, also for contexts that share it, when this returns.
 */
bool gpu_color_texture(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                       int count, int step, unsigned texture, int width, int height, Error *error);

/* How long one dispatch should keep the device, in seconds: a window asks for less. */
void gpu_set_slice(Backend *backend, double seconds);

/* A context that shares objects with a back end's. Another thread enters it once, and leaves it. */
typedef struct GpuContext {
    void *handle;
    bool (*enter)(void *handle);
    void (*leave)(void *handle);
} GpuContext;

/*
 * Lets a back end from gpu_open_current compile on a thread of its own. The context must outlive
 * the back end, and the process if threads_abandoned() is true after closing it.
 */
void gpu_lend_context(Backend *backend, GpuContext context);
