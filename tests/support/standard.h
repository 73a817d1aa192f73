/*
 * A whole picture held to the standard. Pixels are suspect where a finer fast type draws them
 * otherwise. MPFR judges the suspects, and a random sample in case both types are wrong.
 */
#pragma once

#include "support/scenes.h"

typedef struct Drawing {
    Plan *plan; /* NULL where it was refused */
    Field field;
} Drawing;

typedef struct Finding {
    double wrong; /* stable pixels of the picture, in part estimated */
    int64_t drawn_inside, suspects;
} Finding;

Drawing drawing_new(Backend *backend, const Scene *scene, PlanOptions options, Error *error);
void drawing_free(Drawing *drawing);

/* With `verbose` it prints each wrong pixel. */
Finding drawing_examine(Backend *cpu, const Drawing *drawing, const Scene *scene, bool verbose);

bool finding_misses(Finding finding, const Scene *scene);

/* The flags that draw the scene again. */
void print_command(const Scene *scene);
