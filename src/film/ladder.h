/*
 * The fast way to draw a zoom. Only one plate is iterated for each level of film/flight.h; a frame
 * is composed from the two about it, in its own colors. Frames are near the exact ones, and do not
 * depend on the order in which they are drawn.
 */
#pragma once

#include "film/film.h"

typedef struct Ladder Ladder;

/* Refuses a film in which no leg gains. `frames` decides how finely plates are worth drawing. */
Ladder *ladder_new(Backend *backend, Film *film, const Scene *scene, int64_t frames, Error *error);
void ladder_free(Ladder *ladder);

/* Whether the frame at this share can be composed. The others must be drawn exactly. */
bool ladder_serves(const Ladder *ladder, double share);

bool ladder_draw(Ladder *ladder, const Shot *shot, const Image *image, Control *control,
                 Error *error);
