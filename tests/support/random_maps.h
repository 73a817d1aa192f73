/* Seeded random maps, each with a deep view of a point whose orbit lands on a repelling cycle. */
#pragma once

#include "support/scenes.h"

typedef struct RandomMap {
    const char *family;
    Scene scene; /* for the caller to free */
} RandomMap;

/* Consecutive numbers go through every family in both planes. The radius is 10^-decades. */
RandomMap random_map(uint32_t number, int decades);

enum { RANDOM_MAP_KINDS = 14 }; /* families times planes */
