/* What `fatou orbit` has found, and the ways in which it shows that. */
#pragma once

#include "cli/command.h"
#include "dynamics/orbit.h"
#include "dynamics/periodic.h"

typedef struct Analysis {
    const Scene *scene;
    Map map;
    Connectivity connectivity;

    /* With --period, only this; otherwise its period is 0, and the rest is filled in. */
    Periodic periodic;

    Orbit orbit;
    Complex *points; /* z_0, z_1, ... */
    int point_count;
    Complex *cycle_points; /* of orbit.cycle */
} Analysis;

void analysis_print_table(const Analysis *analysis, int last_step);
void analysis_print_csv(const Analysis *analysis);
void analysis_print_json(const Analysis *analysis);

/* Draws the analysis over its set, into the invocation's output. */
bool analysis_plot(const Analysis *analysis, const Invocation *call, Error *error);
