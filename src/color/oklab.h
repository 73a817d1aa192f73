/* Ottosson's Oklab, in which equal steps look about equal, and palettes as curves through it. */
#pragma once

#include <stdint.h>

#include "scene/palette.h"
#include "scene/scene.h"

typedef struct Oklab {
    double lightness, a, b;
} Oklab;

Oklab oklab_from_srgb(uint32_t color);

/* Red, green and blue in linear light, clipped to 0 to 65,535. */
void oklab_to_linear(Oklab color, uint16_t linear[3]);

/*
 * The colors at `count` even steps through one turn of a palette, the first at position 0. If it is
 * `stepped`, each stop's color holds until the next stop.
 */
void palette_sample(const Palette *palette, bool stepped, Oklab *colors, int count);

/* The same for the palette of a scene, in which auto is the built-in palette `usual`. */
bool palette_ramp(const Scene *scene, const char *usual, Oklab *colors, int count, Error *error);
