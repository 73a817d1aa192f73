/*
 * A surface filled coarse to fine. Level k is the samples whose column and row are multiples of
 * 2^k, so each level holds the coarser ones, and no sample is computed twice.
 */
#pragma once

#include "backend/backend.h"

enum { CANVAS_LEVELS = 6, PASS_MAX_REGIONS = 12 };

typedef struct Rect {
    int left, top, right, bottom;
} Rect;

/* Samples still to compute, which can be taken a band at a time. */
typedef struct Pass {
    Surface *surface;
    int count;
    Region regions[PASS_MAX_REGIONS];
} Pass;

int64_t pass_size(const Pass *pass);

/* Computes about `most` samples, and at least one row. What was cancelled stays in the pass. */
bool pass_advance(Pass *pass, Backend *backend, const Plan *plan, double most, Control *control,
                  Error *error);

/* Start from {0}. */
typedef struct Canvas {
    Surface *surface;
    Rect known[CANVAS_LEVELS]; /* where each level is complete */
} Canvas;

/* Makes the surface fit the plan, and forgets its samples. */
bool canvas_reset(Canvas *canvas, Backend *backend, const Plan *plan, Error *error);
void canvas_free(Canvas *canvas, Backend *backend);

/* Moves the samples right by dx and down by dy. A level survives if its step divides both. */
bool canvas_shift(Canvas *canvas, Backend *backend, int dx, int dy, Error *error);

/* The finest level that is complete everywhere; CANVAS_LEVELS for none. */
int canvas_level(const Canvas *canvas);

/* What a level lacks. Call canvas_complete when the pass has been computed. */
Pass canvas_pass(const Canvas *canvas, int level);
void canvas_complete(Canvas *canvas, int level);
