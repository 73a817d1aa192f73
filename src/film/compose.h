/* A frame made from two pictures: one that covers it, and one that may cover a part. */
#pragma once

#include "base/complex.h"
#include "base/image.h"
#include "base/pool.h"

/* The frame's point (x, y) is the image's corner + x right + y down, in pixels from the top left.
 */
typedef struct Layer {
    const Image *image;
    Complex corner, right, down;
} Layer;

/*
 * Resamples both bilinearly. The inner one has this opacity, and soft edges. An RGB8 frame takes
 * RGBA8 layers, and an RGB16 frame RGB16 ones.
 */
void compose_layers(Pool *pool, const Layer *outer, const Layer *inner, double opacity,
                    const Image *frame);
