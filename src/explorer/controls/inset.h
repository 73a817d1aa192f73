/* The small picture of the other plane. */
#pragma once

#include "explorer/state.h"

/* True if there is something new to show. */
bool inset_collect(Inset *inset, double now);
void inset_ask(Explorer *explorer);
void inset_draw(Explorer *explorer);
void inset_free(Inset *inset);

/* Whether what a path moves has no picture of its own plane, as c has. */
bool inset_is_bare(const Scene *scene);

/* Otherwise it previews the Julia set under the cursor. */
bool inset_shows_parameter(const Explorer *explorer);

/* Whether the position is over an inset that shows the plane of c or omega. */
bool inset_takes(const Explorer *explorer, Point at);
Point inset_local(const Inset *inset, Point at);
