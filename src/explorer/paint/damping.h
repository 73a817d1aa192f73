/* The iteration limit and the tone of a moving view, kept from jumping. Start from {0}. */
#pragma once

#include "render/frame.h"
#include "render/survey.h"

typedef struct Scout Scout;

typedef struct Damping {
    int32_t limit; /* 0 until a view has been surveyed */
    Tone tone, tone_goal;
    bool drifting; /* the tone has left that of the view at rest */
    double eased_at;
    double needed_at;  /* when a survey last asked for this limit */
    double survey_due; /* surveys take a small share of the time */
    Scout *scout;      /* a survey that runs while a gpu draws, or NULL */
} Damping;

/* About how far colors differ between two tones, in doublings of the count. */
double tone_gap(Tone a, Tone b);

/* Goes on from a frame of the view at rest. */
void damping_start(Damping *damping, const Frame *frame, double now);

/* Takes the result of a survey. A higher limit counts at once, a lower one after a while. */
void damping_aim(Damping *damping, int32_t limit, Tone tone, double now);

/* The same for a survey that took so many seconds, which puts off the next. */
void damping_take(Damping *damping, const Survey *survey, double took);

/*
 * The tone of the view at rest is kept while it serves, so that its sharp picture goes on matching
 * the new ones around it. After that the tone follows the surveys smoothly.
 */
void damping_ease(Damping *damping, double now);

/* A frame for a view in motion, which shares the reference orbit of `options.previous` if it can.
 */
Frame *damping_frame(Damping *damping, Backend *backend, const Scene *scene, PlanOptions options,
                     Control *control, Error *error);

/*
 * On a gpu, damping_frame waits for no survey but the first. This starts the next if it is due, on
 * another thread, for a later frame to use. It takes over `spent`, the plan of the last frame or
 * NULL, whose reference orbit the survey shares.
 */
void damping_scout(Damping *damping, Backend *backend, const Scene *scene, PlanOptions options,
                   Plan *spent);

/* Cancels and frees that survey, if there is one. */
void damping_recall(Damping *damping);
