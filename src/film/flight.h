/*
 * A leg of a film in which only the view and the colors change, cut into steps of at most a
 * doubling. The levels are the ends of the steps, counted from the wider view. One picture at each
 * level, with a margin for what turns or slides into view, covers every frame up to the next.
 */
#pragma once

#include "film/compose.h"
#include "scene/keyframes.h"

typedef struct Flight {
    const Keyframe *from; /* the next keyframe ends it */
    bool inward;
    int steps;
} Flight;

/* False where more than the view and the colors change, or it takes over `most_steps`. */
bool flight_init(Flight *flight, const Keyframe *from, double most_steps);

/* From a level, whole or not, to the way along the leg as scene/tween.h has it; and back. */
double flight_way(const Flight *flight, double level);
double flight_level(const Flight *flight, double way);

/* How many times as wide (re) and as high (im) as a frame the picture at this level must be. */
Complex flight_reach(const Flight *flight, int level);

/* Where one view's pixels lie among another's. The layer has no image. */
Layer layer_between(const Scene *frame, const Scene *picture);
