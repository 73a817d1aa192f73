/* Surfaces in memory: the operations that the cpu and reference back ends have in common. */
#pragma once

#include "backend/backend.h"

Surface *memory_surface_new(Backend *backend, int width, int height, Detail detail, Error *error);
void memory_surface_free(Backend *backend, Surface *surface);
bool memory_surface_shift(Backend *backend, Surface *surface, int dx, int dy, Error *error);
bool memory_surface_read(Backend *backend, const Surface *surface, const Field *field,
                         Error *error);

const Field *memory_surface_field(const Surface *surface);

/* Writes `samples` to a placement, the first of them as sample (i, j). */
void memory_surface_place(const Placement *to, int i, int j, const Field *samples);

/* BackendOps.color, on the back end's threads, with a build of color/rows.h's function. */
void memory_surface_color(Backend *backend, ColorRows *rows, const Coloring *coloring,
                          Surface *const *surfaces, int count, int step, const Image *image);
