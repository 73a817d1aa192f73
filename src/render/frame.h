/* A scene made ready to draw: its moment, iteration limit, plan and colors all settled. */
#pragma once

#include "backend/backend.h"
#include "base/buffer.h"

typedef struct Frame Frame;
typedef struct Toning Toning;

typedef struct FrameOptions {
    PlanOptions plan; /* frame_new fills in floats_only, direct and pool from the back end */
    bool field_only;  /* no colors will be asked for */
    const Tone *tone; /* use this in place of surveying the view for one */
    /* On a gpu, survey for the tone while it iterates. The Control must then outlive the frame. */
    bool tone_later;
    Buffer *warnings; /* gets a line for the plan's; may be NULL */
} FrameOptions;

struct Frame {
    Plan *plan;
    Tone tone;
    Coloring coloring; /* unset with field_only */
    Toning *toning;    /* with tone_later, that survey; the two above are then unset */
    bool blank;        /* a survey found no sample with a count */
    bool in_film;      /* automatic samples must not shimmer */
};

/*
 * For a scene that does not move; film/film.h gives the frames of one that does. The result does
 * not depend on the back end, but for the number type that `auto` picks.
 */
Frame *frame_new(Backend *backend, const Scene *scene, const FrameOptions *options,
                 Control *control, Error *error);
void frame_free(Frame *frame);

/* The frame's colors, once a survey for its tone has ended; NULL if that has failed. */
const Coloring *frame_coloring(const Frame *frame, Error *error);

/* The options with what depends on the back end filled in, as frame_new plans with them. */
PlanOptions plan_options_for(const Backend *backend, PlanOptions options);
