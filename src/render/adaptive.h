/*
 * `--samples auto`: one sample at each pixel's center, and then more in rounds, each a single list
 * of spots for the back end. render/tally.h says where. A pixel depends on its own samples and on
 * the first of its eight neighbors, so not on the region that it is drawn in.
 */
#pragma once

#include "render/frame.h"

enum { ADAPTIVE_WORK = 8 }; /* by which a pixel advances the Control */

/* Gives each pixel of the image the color of one sample of the region, and waits for that. */
typedef bool SampleDrawer(Backend *backend, const Frame *frame, Region region, const Image *image,
                          Control *control, Error *error);

/* For a plan that adapts, and a region of adjacent pixels. */
bool adaptive_draw(Backend *backend, const Frame *frame, Region region, const Image *image,
                   SampleDrawer *draw, Control *control, Error *error);
