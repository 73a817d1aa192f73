/* A GL 4.3 context that needs no display, through EGL. */
#pragma once

#include "gpu/gpu.h"

typedef struct Headless {
    void *display, *context;
    GpuLoader *loader;
    bool notices_resets;
} Headless;

/*
 * Opens a device and makes its context current. `device` is a number in gpu_list_cards or part of a
 * name; NULL takes the first. Where the driver offers it, a reset loses the context and not the
 * process, and glGetGraphicsResetStatus tells of it.
 */
bool headless_open(Headless *headless, const char *device, Error *error);

/* A second context that shares the first one's objects, for another thread to enter and close. */
bool headless_share(const Headless *first, Headless *second, Error *error);

/* Makes it current again, in case this thread has used another since. */
bool headless_enter(const Headless *headless, Error *error);
void headless_close(const Headless *headless);
