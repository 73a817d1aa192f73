/*
 * The tables of KERNEL_POINTS. Every point method makes marks, and a sample takes the highest count
 * of the marks that cover it. That does not depend on their order, and the geometry is in whole
 * numbers, so all back ends agree exactly. shaders/points.comp is the twin of this file.
 *
 * The plane is always reckoned in double. A plan of PRECISION_FLOATS differs from one of
 * PRECISION_F64 only in that a gpu leaves those sums to the processor.
 */
#pragma once

#include "base/random.h"
#include "plan/plan.h"

enum {
    MARK_UNIT = 256, /* positions and lengths are in this part of a pixel */
    MARK_MAX_LENGTH = 16 * MARK_UNIT,
    MARK_MAX_RADIUS = 32 * MARK_UNIT,
    CHAOS_MEMORY = 32, /* moves after which the chaos game has forgotten where it was */
    CHAOS_MAX_CELLS = 256,
};

/* A stroke with round ends from (x, y), measured from the top left corner; most are dots. */
typedef struct Mark {
    int32_t x, y;
    int16_t dx, dy;
    int32_t count;
} Mark;

typedef enum MarkSource {
    MARKS_LISTED, /* by the plan, because each depends on those before it */
    MARKS_CHAOS,  /* the chaos game, played by the back end */
    MARKS_CLOUD,  /* random points, iterated under z^d + c by the back end */
} MarkSource;

/* A copy of Sierpinski's triangle that is in view. Laid out as in a std430 block. */
typedef struct ChaosCell {
    int32_t origin[2]; /* its last corner, in units of 2^chaos_exponent of those of a mark */
    int32_t corner;    /* of the whole triangle, that it lies nearest; -1 for the whole triangle */
    int32_t unused;
} ChaosCell;

typedef struct PointTables {
    MarkSource source;
    int64_t count; /* of marks */
    int32_t radius;
    uint32_t seed;
    double color_period; /* counts for one turn of the palette; 0 where they span no fixed range */

    Mark *marks;

    /*
     * Point k falls in cell k % cell_count, at origin + weight 0 * edge 0 + weight 1 * edge 1. The
     * edges are in half the units of an origin, and each product is rounded down to a whole one.
     */
    int cell_count;
    ChaosCell cells[CHAOS_MAX_CELLS];
    int32_t edges[2][2];
    int chaos_exponent; /* from -30 to 30 */
} PointTables;

static inline const PointTables *point_tables(const Plan *plan)
{
    return plan->tables;
}

/* The position of a sample along one axis, from its column or row and its Region's shift. */
static inline int32_t sample_position(int pixel, float shift)
{
    return pixel * MARK_UNIT + (int32_t)((shift + 0.5F) * MARK_UNIT);
}

/* The chaos game's point, as the weights of the first two corners, in units of 2^-32. */
typedef struct ChaosPoint {
    uint32_t weights[2];
    int corner; /* that it last moved towards */
} ChaosPoint;

/* Point k is where the game stands after move k + CHAOS_MEMORY - 1. */
static inline ChaosPoint chaos_move(ChaosPoint from, uint32_t seed, uint32_t move)
{
    const int corner = (int)(random_bits(seed, 0, move) % 3);
    return (ChaosPoint){{from.weights[0] >> 1 | (uint32_t)(corner == 0) << 31,
                         from.weights[1] >> 1 | (uint32_t)(corner == 1) << 31},
                        corner};
}

/* False where the point is out of view. */
bool chaos_mark(const Plan *plan, ChaosPoint point, uint32_t index, Mark *mark);

/* Point `index` of a cloud, without its count, and the one-sample region that stands for it. */
Mark cloud_mark(const Plan *plan, uint32_t index);
Region mark_region(Mark mark);

/* The accumulate-and-draw stage in memory. Any number of threads may draw on one field. */
void marks_clear(const Field *field);
bool mark_nears(const PointTables *tables, const Region *region, Mark mark);
void mark_draw(const PointTables *tables, const Region *region, const Field *field, Mark mark);

/* Advances a Control by the samples of a region that stand for `marks` more, after `done`. */
void marks_advance(Control *control, const PointTables *tables, const Region *region, int64_t done,
                   int64_t marks);
