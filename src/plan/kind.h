/* The part of planning that belongs to one kernel. kinds/NAME.c defines plan_kind_NAME. */
#pragma once

#include "plan/plan.h"

/*
 * What a plan's number type does to one sample. An orbit that is attracted has slope 0, and the
 * move that it had when its neighbors were furthest away. Where rounding swamps the orbit before it
 * ends, `slope` is 1 / move. An infinite `move` says that the orbit leaves the type's range.
 */
typedef struct Probe {
    double move;   /* rounding gives it the result of a point about this many pixels away */
    double slope;  /* by how many counts its smooth count changes in a pixel */
    int64_t steps; /* what the probe cost, in steps of z^2 + c in doubles */
} Probe;

typedef struct PlanKind {
    Kernel kernel;

    /*
     * Gets a plan whose common members, precision and grade are filled in, and adds `tables`. It
     * may refine the bailout, detail, smoothing and anchors, but not the precision: under auto, a
     * type that it refuses as bad input is passed over. For a type with several sizes it sets
     * `grades`, and may raise `grade` past those that cannot serve.
     */
    bool (*build)(Plan *plan, const PlanOptions *options, Control *control, Error *error);

    /* Frees `tables` where it is not NULL, also after a build that failed. */
    void (*release)(Plan *plan);

    /*
     * Follows the sample at (x, y), in pixels from the top left corner. Any thread; may give up
     * once cancelled. Without it every type that builds is trusted.
     */
    Probe (*probe)(const Plan *plan, double x, double y, const Control *control);
} PlanKind;

const PlanKind *plan_kind(const Plan *plan);

/* What all types of a scene's plan have in common: no precision, grid or tables. */
Plan *plan_outline(const Scene *scene, const PlanOptions *options, Control *control, Error *error);

/* The outline built in one type, whether or not that meets the standard. */
Plan *plan_build(const Plan *outline, Precision precision, int grade, const PlanOptions *options,
                 Control *control, Error *error);

/* Sets the precision and rounds the grid to it. */
void plan_set_precision(Plan *plan, Precision precision);

/* Sets the bailout, `escape` and the smoothing constants for growth like |z|^degree. */
void plan_set_bailout(Plan *plan, double bailout, double degree);
