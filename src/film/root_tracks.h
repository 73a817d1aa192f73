/*
 * Newton's roots are numbered by their angle, so as c moves they trade numbers, and their basins
 * would trade colors from one frame to the next. This follows each root through the film instead.
 * Where a loop brings the roots back in another order, their colors drift there over its length.
 */
#pragma once

#include "color/coloring.h"
#include "scene/motion.h"

typedef struct RootTracks RootTracks;

/* `periodic`: the end of the film is followed by its start. NULL if cancelled. */
RootTracks *root_tracks_new(const Motion *motion, bool periodic, const Control *control);
void root_tracks_free(RootTracks *tracks);

/* Sets Tone.drift for the roots of the plan at `share`. */
void root_tracks_apply(const RootTracks *tracks, double share, const Plan *plan, Tone *tone);
