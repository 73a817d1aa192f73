/* From 16 bits a channel to 8. */
#pragma once

#include "base/image.h"

/*
 * Fills an RGB8 or RGBA8 image from an RGB16 one of its size, whose top left is this column and row
 * of the picture. A pixel depends on its value and its place alone. One that 8 bits can hold stays
 * as it is; over any patch, the mean is that of the source, to a twentieth of a level.
 */
void dither_image(const Image *to, const Image *from, int column, int row);

/* The same, to the nearest level. */
void round_image(const Image *to, const Image *from);
