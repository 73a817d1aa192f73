/* z^d + c run backwards. Preimages of a point of the Julia set are points of it, and dense in it.
 */
#pragma once

#include "dynamics/map.h"

/* A fixed point in the Julia set: the one that repels most. */
Complex preimage_origin(const Map *map);

/* The d solutions of z^d + c = w. */
void preimages(const Map *map, Complex w, Complex *solutions);

/* The solution nearest to a point. */
Complex preimage_near(const Map *map, Complex w, Complex near);
