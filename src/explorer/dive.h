/* The autopilot without a window, with what a window would be given to show. */
#pragma once

#include "backend/backend.h"

typedef struct DiveOptions {
    uint32_t seed;
    int doublings;
    size_t memory; /* for the fields that are kept */
} DiveOptions;

typedef struct Dive {
    double depth;       /* doublings gained */
    double least_edges; /* the least share, in any picture, of pixels unlike the next */
    double most_inside; /* the greatest share in the inside's color */
    size_t most_memory;
    int32_t iterations; /* the limit at the end */
} Dive;

/* Draws a picture at the scene's size for each doubling. */
bool dive_run(Backend *backend, const Scene *scene, const DiveOptions *options, Dive *dive,
              Error *error);
