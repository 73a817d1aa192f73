/* Seeded scenes that are hard on purpose for the choice of a number type. */
#pragma once

#include "support/scenes.h"

typedef struct HardScene {
    const char *family;
    Scene scene;
} HardScene;

/*
 * Families take turns as `number` counts up. Most views are on the boundary, and just on one side
 * of a radius at which the ladder (with doubles, or `floats_only`) changes type.
 */
HardScene hard_scene(Backend *cpu, uint32_t number, bool floats_only);
