/* The part of planning that belongs to one kernel. kinds/NAME.c defines plan_kind_NAME. */
#pragma once

#include "plan/plan.h"

/* What a plan's number type does to one sample. */
typedef struct Probe {
    double move;  /* rounding gives it the result of a point about this many pixels away */
    double slope; /* by how many counts its smooth count changes in a pixel */
} Probe;

typedef struct PlanKind {
    Kernel kernel;

    /*
     * Gets a plan whose common members are filled in, and adds `tables`. It may refuse the scene,
     * and may refine the bailout, detail, smoothing, anchors and, where the options leave it to
     * auto, the precision (through plan_set_precision).
     */
    bool (*build)(Plan *plan, const PlanOptions *options, Control *control, Error *error);

    /* Frees `tables` where it is not NULL, also after a build that failed. */
    void (*release)(Plan *plan);

    /* Optional: follows the sample at (x, y), in pixels from the top left corner. Any thread. */
    Probe (*probe)(const Plan *plan, double x, double y);
} PlanKind;

/* Sets the precision and rounds the grid to it. */
void plan_set_precision(Plan *plan, Precision precision);

/* Sets the bailout, `escape` and the smoothing constants for growth like |z|^degree. */
void plan_set_bailout(Plan *plan, double bailout, double degree);
