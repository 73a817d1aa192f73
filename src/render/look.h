/* One look of a survey: a plan, and what becomes of an even grid of its samples on the cpu. */
#pragma once

#include "backend/backend.h"

enum { LOOK_SAMPLES = 1500 };

typedef struct Look {
    Plan *plan;
    Field field; /* empty for the methods whose counts are no escape times */
    int total, escaped, undecided;
    double steps; /* that all samples took; a skip is one */
} Look;

/* What a survey looks with. */
typedef struct Looker {
    Backend *cpu;
    const Scene *scene;
    PlanOptions options;
    Control *control;
    Error *error;
} Looker;

/*
 * Plans for the cpu with this limit, sharing the orbit of `previous` if that is not NULL, and takes
 * every `stride`-th sample of the grid along each axis. A failure leaves the look empty.
 */
bool look_take(Look *look, const Looker *looker, int64_t limit, int stride, const Plan *previous);

/* The whole grid of a plan that the caller keeps. */
bool look_at_plan(Look *look, const Looker *looker, const Plan *plan);

/* How many samples have a count above `low` and at most `high`. */
int look_count(const Look *look, int64_t low, int64_t high);

void look_free(Look *look);
