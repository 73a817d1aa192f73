/*
 * A head start for samples in single floats. Rounding a float delta moves a sample by 2^-24 of its
 * distance from the reference at every step, which adds up while a view is still tiny. So the
 * picture is cut into a fixed grid of cells, and the plan carries each cell as a power series, in
 * doubles, until the cell has opened out. Its samples begin there.
 * Where a plan gathers, they first take the steps up to there for that alone, which floats can.
 */
#pragma once

#include "deep/patch.h"

/* After n steps, delta = 2^exponent (terms[0] + terms[1] t + ...) from point `at`. */
typedef struct Cell {
    int32_t n, at, exponent;
    int32_t gain; /* the exponent of Patch.gain */
    Complex terms[PATCH_TERMS];
} Cell;

/* At u and v pixels from the middle of its cell, a sample has t = u right + v down. |t| <= 1. */
typedef struct CellGrid {
    int width, height; /* of a cell, in pixels */
    int columns, rows;
    Complex right, down;
    double pixel; /* DeepGrid's, in units of t */
    Cell *cells;
} CellGrid;

/* For a plan whose orbits and skips are built. `pool` may be NULL. */
CellGrid *cells_new(const Plan *plan, Pool *pool, Control *control, Error *error);
void cells_free(CellGrid *grid);

/* The cell of the point (x, y), in pixels from the top left corner. */
const Cell *cells_find(const CellGrid *grid, double x, double y);

/* Where that point begins, and its dz/dpixel there. */
Place cells_place(const CellGrid *grid, double x, double y, Scaled *slope);
