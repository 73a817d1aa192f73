/*
 * The fast way to draw a zoom. Only one plate is iterated for each doubling; a frame is composed
 * from the two about it, in its own colors. Frames are near the exact ones, and do not depend on
 * the order in which they are drawn.
 */
#pragma once

#include "film/film.h"

typedef struct Ladder Ladder;

/* Refuses a scene that is no plain zoom. `frames` decides how finely plates are worth drawing. */
Ladder *ladder_new(Backend *backend, Film *film, const Scene *scene, int64_t frames, Error *error);
void ladder_free(Ladder *ladder);

bool ladder_draw(Ladder *ladder, const Shot *shot, const Image *image, Control *control,
                 Error *error);
