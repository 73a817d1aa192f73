/*
 * Cuts an orbit into legs, the leaves of a binary tree. Steps are least linear where the orbit dips
 * towards 0, so each range is split at its deepest dip: skips then end just before the dips and
 * begin just after them, and a whole period of a miniature set costs one skip and one step.
 */
#pragma once

#include "deep/skips.h"

enum { LEGS_DEEPEST = 80 };

/* A leg, and its depth in the tree. */
typedef struct Leaf {
    int32_t start, depth;
} Leaf;

/* The leaves in order, in memory to free, or NULL when memory is gone. */
Leaf *legs_cut(const OrbitPoints *orbit, const Route *route, const SkipBounds *bounds,
               int32_t *count);
