/* What `fatou orbit` has found, and the ways in which it shows that. */
#pragma once

#include "cli/command.h"
#include "dynamics/orbit.h"
#include "dynamics/periodic.h"

typedef struct Study {
    const Scene *scene;
    Map map;
    Connectivity connectivity;

    /* With --period, only this; otherwise its period is 0, and the rest is filled in. */
    Periodic periodic;

    Orbit orbit;
    Complex *points; /* z_0, z_1, ... */
    int point_count;
    Complex *cycle_points; /* of orbit.cycle */
} Study;

void study_print_table(const Study *study, int last_step);
void study_print_csv(const Study *study);
void study_print_json(const Study *study);

/* Draws the study over its set, into the invocation's output. */
bool study_plot(const Study *study, const Invocation *call, Error *error);
