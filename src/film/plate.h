/* A frame's field, kept on its back end so that it can be colored again and again. */
#pragma once

#include "film/film.h"

typedef struct Plate Plate;

/* Iterates every sample of the shot, whose size must fit a surface. */
Plate *plate_new(Backend *backend, Film *film, const Shot *shot, Control *control, Error *error);
void plate_free(Plate *plate);

/* False for NULL, and once a reset has taken its samples. */
bool plate_is_usable(const Plate *plate);

/* The colors of another moment of the film. They live until the next call, and suit any plate. */
const Coloring *plate_coloring(Plate *plate, const Shot *shot, Error *error);

/* The image has the plate's size. */
bool plate_color(const Plate *plate, const Coloring *coloring, const Image *image, Error *error);
