/* Pixels of a picture held against exact arithmetic, by the standard of plan/standard.h. */
#pragma once

#include "plan/plan.h"

typedef struct Witness {
    int x, y;
    Sample exact;
    Complex end;   /* as in reference/exact.h */
    long bits;     /* that were enough */
    bool disputed; /* some field has another result; only then is `stable` found out */
    bool stable;
} Witness;

typedef struct Audit {
    const Plan *plan;
    const Scene *typed; /* the scene that the plan was made from */
    const Field *const *fields;
    int field_count;
    Witness *witnesses; /* the caller sets x and y */
    int64_t count;

    /* Of iterating each witness once, without the checks. */
    double seconds;
    uint64_t iterations;
} Audit;

typedef struct Score {
    int64_t wrong;        /* stable pixels that differ */
    int64_t set_aside;    /* pixels that differ, and are not stable */
    int64_t drawn_inside; /* of the wrong ones: they escape, and were not seen to */
    int64_t largest;      /* difference of counts; the limit stands for inside */
} Score;

/* As many pixels, up to 1000 and at least 100, as can be audited in a few seconds. */
int64_t audit_size(const Plan *plan, const Scene *typed, const Field *field);

/* One pixel, chosen by the seed, from each of `count` equal shares of the picture. To be freed. */
Witness *audit_sample(const Plan *plan, int64_t count);

/* Fills in the witnesses. `pool` may be NULL. Meaningless once cancelled. */
void audit_run(Audit *audit, Pool *pool, Control *control);

Score audit_score(const Audit *audit, const Field *field);

/* Adds a stable pixel that differs. */
void score_add(Score *score, const Plan *plan, Sample got, Sample want);

enum { MOST_NUDGES = 32 };

/* The k-th of the samples about those of `region` that test their stability. */
Region region_nudged(Region region, int k);
