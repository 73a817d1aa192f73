/* The quick case of film/compose.h, and what it shares with the general one. */
#pragma once

#include <math.h>

#include "film/compose.h"

enum { COMPOSE_ROWS_A_TASK = 16 };

/*
 * How wide the soft edge of a layer's side of this length is. It is no wider than the frame
 * reaches beyond it, so a layer that fills the frame is whole.
 */
static inline double soft_edge(double length, double beyond)
{
    return fmin(0.04 * length, beyond);
}

/* compose_layers for an RGB8 frame and layers that are not turned, so that columns stay columns. */
void compose_upright(Pool *pool, const Layer *outer, const Layer *inner, double opacity,
                     const Image *frame);
