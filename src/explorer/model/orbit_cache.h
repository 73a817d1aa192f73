/* What the explorer says about orbits. Each answer is kept until its question changes. */
#pragma once

#include "dynamics/orbit.h"
#include "explorer/model/navigate.h"

enum { STUDY_MAX_POINTS = 600 };

/* Start from {0}. */
typedef struct Study {
    char *orbit_question, *julia_question;
    Buffer fate; /* such as "escapes at step 12" */
    int count, cycle_count;
    Complex points[STUDY_MAX_POINTS];
    Complex cycle[STUDY_MAX_POINTS];
    Connectivity connectivity;
    bool decidable;
} Study;

/* Follows the orbit of the point at a position: of that c over a Mandelbrot set. */
void study_orbit(Study *study, const Scene *still, Point at, int64_t limit);

/* Of a Julia scene. False where the function is not z^d + c, which one orbit decides it for. */
bool study_connectivity(Study *study, const Scene *still, int64_t limit, Connectivity *answer);

void study_free(Study *study);
