/* Deep views, and how any back end is held against direct iteration in MPFR. */
#pragma once

#include "support/scenes.h"

/*
 * Moves the center `decades` powers of ten deeper into the scene's boundary, by zooming again and
 * again on a sample near it. The seed picks the way.
 */
void deep_dive(Scene *scene, int decades, uint32_t seed);

typedef struct DeepTally {
    int agreed, wrong;
    int set_aside;       /* the reference's own count changes within a thousandth of a pixel */
    int inside, cycles;  /* of those that agreed: never escaped, and were known never to */
    int32_t least, most; /* counts of those that escaped */
    bool wide;           /* the plan did without perturbation */
} DeepTally;

/* A view that is hard in some way, and what must be seen in it. */
typedef struct DeepView {
    const char *name;
    enum { SHOWS_DETAIL, SHOWS_CYCLES, SHOWS_BOTH, SHOWS_ANYTHING } shows;
    const char *settings[16];
    int dive;      /* decades to go on from the settings */
    int miniature; /* then go to the nearest miniature set, with a limit of so many periods */
    float blur;    /* of fractions, where Newton's last step lands within rounding of the root */
} DeepView;

/* Each list ends with a view without a name. */
extern const DeepView deep_power_views[], deep_newton_views[], deep_map_views[];

/* Fails the test unless a back end draws the view as the reference does. */
void deep_check_view(Backend *backend, const DeepView *view, PlanOptions options);

/* Checks count, fraction and detail at `samples` pixels spread over the picture. */
DeepTally deep_check(Backend *backend, const Scene *scene, PlanOptions options, int samples);
