/* The gpu back end's BackendOps, from the files that define them. */
#pragma once

#include "gpu/device.h"

Surface *gpu_surface_new(Backend *backend, int width, int height, Detail detail, Error *error);
void gpu_surface_free(Backend *backend, Surface *surface);
bool gpu_shift(Backend *backend, Surface *surface, int dx, int dy, Error *error);
bool gpu_read(Backend *backend, const Surface *surface, const Field *field, Error *error);
bool gpu_color(Backend *backend, const Coloring *coloring, Surface *const *surfaces, int count,
               int step, const Image *image, Error *error);

/* Refuses a plan in doubles where they are emulated. Comes before any compiling for a plan. */
bool gpu_check_doubles(const Gpu *gpu, const Plan *plan, Error *error);

bool gpu_iterate(Backend *backend, const Plan *plan, Region region, Placement to, Control *control,
                 Error *error);

/*
 * Brings Backend.iterations up to date, and returns how many samples the last dispatch left
 * unfinished. Iterating within one dispatch reads nothing back, so whatever does read calls this.
 */
uint32_t gpu_read_counters(Gpu *gpu);
