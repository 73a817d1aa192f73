/* The tree of skips over one route of a deep map. */
#pragma once

#include "deep/map.h"

/* The step from a point. */
typedef struct MapStep {
    Linear by_z, by_c;
    Scaled
        radius; /* within it the step is linear to the map's tolerance, and no alarm is reached */
    bool tame;  /* as in MapBounds */
} MapStep;

typedef struct SkipSetting {
    Scaled dc; /* the largest difference of c */
    int order; /* no step raises a difference to a higher power */
} SkipSetting;

/* Adds the skips of the map's last `count` points, which have these steps. */
void map_add_skips(DeepMap *map, const MapStep *steps, int32_t count, SkipSetting setting);
