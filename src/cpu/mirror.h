/*
 * Views that are their own mirror image. Rounding treats x and -x alike, so where the
 * sample points are exact opposites or conjugates, so is every later step, and the counts are
 * equal.
 */
#pragma once

#include "base/image.h"
#include "plan/plan.h"

typedef enum Mirror {
    MIRROR_NONE,
    MIRROR_FLIP, /* top to bottom */
    MIRROR_TURN, /* by half a turn */
} Mirror;

/* What takes each sample of a region to another with the same numbers. */
Mirror mirror_of(const Plan *plan, Region region);

/* Between images of one size and format. */
void mirror_copy(Mirror mirror, const Image *to, const Image *from);

/* Copies a tile of the upper half of an image, or of a field's counts and fractions, to the lower.
 */
void mirror_image(Mirror mirror, const Image *image, int x, int y, int width, int height);
void mirror_field(Mirror mirror, const Field *field, int x, int y, int width, int height);
