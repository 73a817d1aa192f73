/* Anti-aliased lines and dots over an 8-bit picture. Positions are pixels from the top left. */
#pragma once

#include "base/complex.h"
#include "base/image.h"

typedef struct Pen {
    uint32_t color; /* 0xRRGGBB */
    double opacity;
    double radius; /* in pixels */
} Pen;

/* A stroke with round ends; a dot where they are the same point. It may reach far outside. */
void line_draw(const Image *image, Pen pen, Complex from, Complex to);
