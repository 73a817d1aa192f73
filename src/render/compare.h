/* Fast back ends held against the reference. docs/compare.md gives the rules. */
#pragma once

#include "render/audit.h"
#include "render/frame.h"

typedef enum Verdict {
    VERDICT_UNCHECKED,
    VERDICT_SAME,
    VERDICT_ASIDE, /* the reference's own result changes within a thousandth of a pixel */
    VERDICT_WRONG,
} Verdict;

/* One back end's drawing of the scene, and how it fared. */
typedef struct Trial {
    Backend *backend; /* the caller's */
    Precision precision;
    Field field;
    Image image;
    double seconds; /* for the reference at depth, scaled from its sample to the whole picture */
    double rate;    /* iterations executed, a second */

    Score exact; /* of the sample that is held against exact arithmetic */

    /* Against the reference in the same type; where it has no such type, the same as `exact`. */
    int64_t differing, set_aside;
    int64_t allowed;      /* how many may differ */
    int64_t drawn_inside; /* of those that differ: they escape, and were not seen to */
    int64_t largest;      /* difference of counts; the limit stands for inside */
    int color_difference; /* from the processor's colors for the same field, of 255 */
} Trial;

enum {
    COMPARE_MAX_TRIALS = 2,
    COMPARE_QUICK_SAMPLE = -1, /* a sample_size: as many pixels as take a few seconds */
};

typedef struct Comparison {
    Trial trials[COMPARE_MAX_TRIALS], reference;
    int trial_count;
    int64_t sample_size; /* pixels to hold against exact arithmetic; 0: none, unless it must */
    const Scene *typed;  /* what the frame was made from, or NULL for its plan's own scene */

    int32_t iterations;
    int64_t checked;
    bool sampled;      /* the reference drew no whole picture, as no trial was in f32 or f64 */
    int64_t audited;   /* pixels held against exact arithmetic; 0 for point methods */
    long bits;         /* the most that one of them needed */
    bool promised;     /* the type was left to the rule, which promises the standard */
    uint8_t *verdicts; /* the worst Verdict on each pixel */
} Comparison;

/* Runs the back ends that the caller has set, on the scene of `frame`, with one sample a pixel. */
bool compare_run(Comparison *comparison, const Frame *frame, const PlanOptions *options,
                 Control *control, Error *error);
bool trial_agrees(const Trial *trial);
bool trial_is_true(const Trial *trial, const Comparison *comparison); /* meets the standard */
void compare_free(Comparison *comparison);

/* The labelled pictures side by side, and last the difference map. */
bool compare_picture(const Comparison *comparison, Image *picture, Error *error);
