/* The gpu back end's BackendOps, from the files that define them. */
#pragma once

#include "gpu/device.h"

Surface *gpu_surface_new(Backend *backend, int width, int height, Detail detail, Error *error);
void gpu_surface_free(Backend *backend, Surface *surface);
bool gpu_shift(Backend *backend, Surface *surface, int dx, int dy, Error *error);
bool gpu_read_later(Backend *backend, const Surface *surface, const Field *field, Error *error);
bool gpu_color_later(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                     int count, int step, const Image *image, Error *error);
bool gpu_collect(Backend *backend, Error *error);

/* Refuses a plan in doubles where they are emulated. Comes before any compiling for a plan. */
bool gpu_check_doubles(const Gpu *gpu, const Plan *plan, Error *error);

bool gpu_iterate(Backend *backend, const Plan *plan, Region region, Placement to, Control *control,
                 Error *error);

bool gpu_lost(Backend *backend);

/* A PlanCompiler, whose context is the Gpu. */
void gpu_prepare_plan(void *context, const Plan *plan);

/* Reads the top left of a texture that shaders wrote. It is complete as after read_later. */
bool gpu_read_texture(Gpu *gpu, GLuint texture, GpuTarget target, Error *error);

bool gpu_fill_inside(Gpu *gpu, const Plan *plan, Region region, Placement to, Control *control,
                     Error *error);
