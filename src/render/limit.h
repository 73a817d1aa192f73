/* The search for the automatic iteration limit. docs/pictures.md describes it. */
#pragma once

#include "render/look.h"

typedef struct Limit {
    int32_t iterations;
    int32_t searched; /* the highest limit that was tried */
    double left;      /* the share of samples that it drew as inside without knowing them to be */
    bool escaping;    /* some of those were seen to escape, at a cost that was too high */
} Limit;

/* Also gives the last look at the whole grid, whose limit may be higher, for the caller to free. */
bool limit_search(const Looker *looker, Limit *limit, Look *look);
