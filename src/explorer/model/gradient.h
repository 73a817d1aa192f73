/* Editing the stops of a palette. Each change returns the index that the stop then has. */
#pragma once

#include "scene/palette.h"
#include "scene/scene.h"

/* The scene's palette, to free; of a blend, the first. */
bool gradient_of(const Scene *scene, Palette *palette, Error *error);

/* `count` colors as 0xRRGGBB, at even steps from the position 0 to 1. */
void gradient_colors(const Palette *palette, bool stepped, uint32_t *colors, int count);

/* In the color that the palette has there. A full palette stays as it is. */
int gradient_add(Palette *palette, double position);
int gradient_move(Palette *palette, int index, double position);

/* The last stop stays. */
int gradient_remove(Palette *palette, int index);
