/*
 * Turns requests into ever better pictures, in short steps, and keeps what work it can:
 *
 *     in motion   a draft, as fine as the budget allows; a pan computes only what is new
 *     in flight   for a view too slow for full drafts: sheets of the atlas, ahead of the motion
 *     at rest     the levels that are left, the picture of `render`, backdrops, and more samples
 *     new colors  the same samples again
 */
#pragma once

#include "explorer/paint/picture.h"

typedef struct Refiner Refiner;

/* It lives on the back end's thread. */
Refiner *refiner_new(Backend *backend, const PlanOptions *options, PictureFill *fill);
void refiner_free(Refiner *refiner);

/* For the fields that it keeps of earlier views. */
void refiner_set_memory(Refiner *refiner, size_t bytes);
size_t refiner_memory(const Refiner *refiner);

void refiner_aim(Refiner *refiner, const Request *request);

/* Whether a step is left to take. */
bool refiner_busy(const Refiner *refiner);

/* Whether a view in motion has had its share of work, so that a later one may take its place. */
bool refiner_satisfied(const Refiner *refiner);

/*
 * How long the next step may run before a view in motion should cancel it. It is 0 once the view
 * has a picture, and endless for work that every picture needs, so that pictures keep coming
 * however long the motion lasts.
 */
double refiner_patience(const Refiner *refiner);

/* Whether new colors, too, make the next step worthless. */
bool refiner_fragile(const Refiner *refiner);

/*
 * `*picture` becomes a picture to free, or NULL. A cancelled step can be taken again; after any
 * other failure nothing is done until the next request.
 */
bool refiner_step(Refiner *refiner, Picture **picture, Control *control, Error *error);
