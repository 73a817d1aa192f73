/* The whole picture travels as one patch, which splits in four whenever it can go no farther. */
#include "deep/cells.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"

enum { LARGEST_SIDE = 128, MOST_CELLS = 1 << 16 };

/* How far the terms that one patch drops may move a sample, in pixels. */
static const double MOST_MOVE = 0x1p-15;

/* A rectangle of cells. */
typedef struct Block {
    int column, row, columns, rows;
    Patch patch;
} Block;

typedef struct Job {
    const Plan *plan;
    CellGrid *grid;
    Block *blocks;
    Control *control;
} Job;

/* A vector of pixels in DeepGrid's units. */
static Complex in_plane(const Job *job, double u, double v)
{
    const DeepGrid *deep = &deep_power_tables(job->plan)->grid;
    return complex_add(complex_scale(deep->right, u), complex_scale(deep->down, v));
}

static double radius_of(const Job *job, int columns, int rows)
{
    const double u = columns / 2.0 * job->grid->width, v = rows / 2.0 * job->grid->height;
    return sqrt(fmax(complex_norm(in_plane(job, u, v)), complex_norm(in_plane(job, u, -v))));
}

/* In pixels from the top left corner. */
static Complex middle_of(const Job *job, const Block *block)
{
    return (Complex){(block->column + block->columns / 2.0) * job->grid->width,
                     (block->row + block->rows / 2.0) * job->grid->height};
}

static Block block_new(const Job *job, int column, int row, int columns, int rows)
{
    Block block = {.column = column, .row = row, .columns = columns, .rows = rows};
    const Complex middle = middle_of(job, &block);
    block.patch = patch_new(job->plan, middle.re, middle.im, radius_of(job, columns, rows));
    return block;
}

static void store_cell(Cell *cell, const Patch *patch)
{
    cell->n = patch->place.n;
    cell->at = patch->place.at;
    cell->gain = patch->gain.exponent;
    cell->exponent = scaled_max(patch->place.delta, patch->scale).exponent;
    cell->terms[0] = scaled_in_units(patch->place.delta, cell->exponent);
    for (int k = 1; k < PATCH_TERMS; k++)
        cell->terms[k] =
            complex_mul(patch->shape.of[k], scaled_in_units(patch->scale, cell->exponent));
}

static void follow_block(void *context, int64_t task, int worker)
{
    (void)worker;
    const Job *job = context;
    Block *block = &job->blocks[task];
    const double pixel = deep_power_tables(job->plan)->grid.pixel;
    patch_follow(&block->patch, job->plan,
                 MOST_MOVE * pixel / radius_of(job, block->columns, block->rows), job->control);
    if (block->columns * block->rows == 1) {
        store_cell(&job->grid->cells[block->row * job->grid->columns + block->column],
                   &block->patch);
        control_advance(job->control, 1);
    }
}

/* Adds the parts of a block, unless it is one cell, and returns how many. */
static int split_block(const Job *job, const Block *whole, Block *parts)
{
    const int left = (whole->columns + 1) / 2, upper = (whole->rows + 1) / 2;
    const double radius = radius_of(job, whole->columns, whole->rows);
    int count = 0;
    for (int k = 0; k < 4 && whole->columns * whole->rows > 1; k++) {
        const int columns = k % 2 ? whole->columns - left : left;
        const int rows = k / 2 ? whole->rows - upper : upper;
        if (columns == 0 || rows == 0)
            continue;
        Block *part = &parts[count++];
        *part =
            block_new(job, whole->column + k % 2 * left, whole->row + k / 2 * upper, columns, rows);
        const Complex away = complex_sub(middle_of(job, part), middle_of(job, whole));
        patch_inherit(&part->patch, &whole->patch,
                      complex_scale(in_plane(job, away.re, away.im), 1 / radius));
    }
    return count;
}

static void follow_blocks(Job *job, Pool *pool)
{
    const size_t most = (size_t)job->grid->columns * (size_t)job->grid->rows;
    Block *levels[2] = {allocate(most, sizeof(Block)), allocate(most, sizeof(Block))};
    levels[0][0] = block_new(job, 0, 0, job->grid->columns, job->grid->rows);
    for (int level = 0, count = 1; count > 0; level ^= 1) {
        job->blocks = levels[level];
        if (pool)
            pool_run(pool, count, follow_block, job);
        int parts = 0;
        for (int k = 0; k < count; k++) {
            if (!pool)
                follow_block(job, k, 0);
            parts += split_block(job, &job->blocks[k], levels[level ^ 1] + parts);
        }
        count = parts;
    }
    free(levels[0]);
    free(levels[1]);
}

CellGrid *cells_new(const Plan *plan, Pool *pool, Control *control, Error *error)
{
    const int width = plan->grid.width, height = plan->grid.height;
    int side = LARGEST_SIDE;
    while (divide_up(width, side) * divide_up(height, side) > MOST_CELLS)
        side *= 2;

    CellGrid *grid = allocate(1, sizeof *grid);
    Job job = {.plan = plan, .grid = grid, .control = control};
    grid->columns = (int)divide_up(width, side);
    grid->rows = (int)divide_up(height, side);
    grid->width = (int)divide_up(width, grid->columns);
    grid->height = (int)divide_up(height, grid->rows);
    const double radius = radius_of(&job, 1, 1);
    grid->right = in_plane(&job, 1 / radius, 0);
    grid->down = in_plane(&job, 0, 1 / radius);
    grid->pixel = deep_power_tables(plan)->grid.pixel / radius;

    const int count = grid->columns * grid->rows;
    grid->cells = allocate((size_t)count, sizeof *grid->cells);
    control_begin(control, "series", (uint64_t)count);
    follow_blocks(&job, pool);
    if (!control_cancelled(control))
        return grid;
    cells_free(grid);
    (void)fail_cancelled(error);
    return NULL;
}

void cells_free(CellGrid *grid)
{
    if (grid)
        free(grid->cells);
    free(grid);
}

const Cell *cells_find(const CellGrid *grid, double x, double y)
{
    const int column = least((int)fmax(x, 0) / grid->width, grid->columns - 1);
    const int row = least((int)fmax(y, 0) / grid->height, grid->rows - 1);
    return &grid->cells[row * grid->columns + column];
}

Place cells_place(const CellGrid *grid, double x, double y, Scaled *slope)
{
    const Cell *cell = cells_find(grid, x, y);
    const int column = (int)(cell - grid->cells) % grid->columns;
    const int row = (int)(cell - grid->cells) / grid->columns;
    const Complex t = complex_add(complex_scale(grid->right, x - (column + 0.5) * grid->width),
                                  complex_scale(grid->down, y - (row + 0.5) * grid->height));
    Complex value = {0, 0}, change = {0, 0};
    for (int k = PATCH_TERMS - 1; k >= 0; k--) {
        change = complex_add(complex_mul(change, t), value);
        value = complex_add(complex_mul(value, t), cell->terms[k]);
    }
    *slope = scaled_make(complex_scale(change, grid->pixel), cell->exponent);
    return (Place){cell->n, cell->at, scaled_make(value, cell->exponent)};
}
