/* The main picture: which back ends draw it, and what happens when they cannot. */
#pragma once

#include "explorer/state.h"

/* Starts the back end that the options name, or the better one for `auto`. */
bool stage_open(Explorer *explorer, Error *error);

/* Starts the back ends again once their viewers have been freed; the gpu only if it `may_retry`. */
bool stage_restart(Explorer *explorer, bool may_retry, Error *error);

/* Each leaves things as they were, and tells the user, if a back end cannot start. */
void stage_choose(Explorer *explorer, Side side);
void stage_split(Explorer *explorer, bool split);

/* True if there is something new to show. */
bool stage_collect(Explorer *explorer);
void stage_ask(Explorer *explorer);
void stage_draw(Explorer *explorer);

const Viewer *stage_viewer(const Explorer *explorer);
const char *stage_name(const Explorer *explorer, Side side);

/* The iteration limit on show, which may have been chosen for the view. */
int64_t stage_limit(const Explorer *explorer);

/* How many samples a pixel has once the picture is finished. */
int stage_samples(const Explorer *explorer);
