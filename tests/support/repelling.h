/* Points whose orbits land on a repelling cycle: a view of one has detail at every depth. */
#pragma once

#include "support/scenes.h"

enum { LANDING_TURNS = 4 };

typedef struct Landing {
    char *turns[LANDING_TURNS]; /* each a plain function */
    int turn_count;
    bool julia, newton;
    int delay, period; /* the equation is z_(delay + period) = z_delay */
    Complex guess;
} Landing;

/*
 * Moves the scene's center there, with the digits that its radius needs, and returns about how many
 * steps the view takes to open out; or 0 where no such point was found.
 */
double land_on_cycle(Scene *scene, const Landing *landing);
