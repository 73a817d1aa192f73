/* For the plans of point methods: from the plane to the picture, and lists of marks. */
#pragma once

#include "points/points.h"

enum { MARKS_MAX_LISTED = 1 << 24 };

static inline double smaller_side(const Grid *grid)
{
    return fmin(grid->width, grid->height);
}

/* A vector of the plane as pixels to the right and down. */
Complex picture_vector(const Grid *grid, Complex vector);

/* A point of the plane as pixels from the top left corner. */
Complex picture_position(const Grid *grid, Complex point);

/* Sets the radius of the marks, from pixels. None is so small that it can fall between pixels. */
void marks_set_radius(PointTables *tables, double pixels);

/* Lists what is in view of a line, or a dot, given in pixels. False where the list is full. */
bool marks_add_line(PointTables *tables, const Grid *grid, Complex from, Complex to, int32_t count);

/* Lists a Julia set's points, found by inverse iteration. */
bool marks_add_inverse(PointTables *tables, const Plan *plan, Pool *pool, Control *control,
                       Error *error);

/* Sets up the chaos game on Sierpinski's triangle. */
void marks_plan_chaos(PointTables *tables, const Plan *plan);
