/* Where the chaos game is played: the copies of Sierpinski's triangle that are in view. */
#include "points/marks.h"

enum { AUTO_MAX_POINTS = 1 << 24, MOST_EXPONENT = 30 };

static const double SIERPINSKI_DIMENSION = 1.584962500721156; /* log 3 / log 2 */

/* PointTables' cells and edges, in pixels. */
typedef struct Triangles {
    int count;
    Complex origins[CHAOS_MAX_CELLS];
    int corners[CHAOS_MAX_CELLS];
    Complex edges[2];
} Triangles;

static bool in_view(const Grid *grid, Complex origin, const Complex *edges)
{
    const double margin = 2;
    return origin.re + fmax(0, fmax(edges[0].re, edges[1].re)) > -margin &&
           origin.im + fmax(0, fmax(edges[0].im, edges[1].im)) > -margin &&
           origin.re + fmin(0, fmin(edges[0].re, edges[1].re)) < grid->width + margin &&
           origin.im + fmin(0, fmin(edges[0].im, edges[1].im)) < grid->height + margin;
}

/* Of the three halves of each, those that are in view. */
static Triangles split(const Triangles *whole, const Grid *grid)
{
    Triangles halves = {
        .edges = {complex_scale(whole->edges[0], 0.5), complex_scale(whole->edges[1], 0.5)}};
    for (int k = 0; k < whole->count; k++) {
        for (int corner = 0; corner < 3; corner++) {
            const Complex origin = corner < 2 ? complex_add(whole->origins[k], halves.edges[corner])
                                              : whole->origins[k];
            if (!in_view(grid, origin, halves.edges))
                continue;
            halves.origins[halves.count] = origin;
            halves.corners[halves.count++] = whole->corners[k] < 0 ? corner : whole->corners[k];
        }
    }
    return halves;
}

static double side_of(const Triangles *triangles)
{
    return fmax(complex_abs(triangles->edges[0]), complex_abs(triangles->edges[1]));
}

static void round_vector(Complex pixels, int exponent, int32_t whole[2])
{
    whole[0] = (int32_t)lrint(ldexp(pixels.re * MARK_UNIT, -exponent));
    whole[1] = (int32_t)lrint(ldexp(pixels.im * MARK_UNIT, -exponent));
}

/* In the finest unit that keeps every point below 2^30. */
static void set_cells(PointTables *tables, const Triangles *triangles)
{
    double farthest = 0;
    for (int k = 0; k < triangles->count; k++)
        farthest = fmax(farthest, complex_abs(triangles->origins[k]));
    const int exponent = ilogb((farthest + side_of(triangles) + 1) * MARK_UNIT) + 1 - 30;
    /* Of a game that large, no point falls in the picture. */
    if (exponent > MOST_EXPONENT || triangles->count == 0) {
        tables->count = 0;
        return;
    }
    tables->chaos_exponent = exponent;
    tables->cell_count = triangles->count;
    for (int k = 0; k < triangles->count; k++) {
        round_vector(triangles->origins[k], exponent, tables->cells[k].origin);
        tables->cells[k].corner = triangles->corners[k];
    }
    for (int k = 0; k < 2; k++)
        round_vector(triangles->edges[k], exponent - 1, tables->edges[k]);
}

/*
 * With a number of points, this is the plain game, which a zoom thins out. Without one, the last
 * moves are fixed so that every point falls near the view, and there are enough to fill it.
 */
void marks_plan_chaos(PointTables *tables, const Plan *plan)
{
    const Grid *grid = &plan->grid;
    Triangles triangles = {
        .count = 1,
        .origins = {picture_position(grid, (Complex){1, -sqrt(0.75)})},
        .corners = {-1},
        .edges = {picture_vector(grid, (Complex){-1, sqrt(3)}),
                  picture_vector(grid, (Complex){-2, 0})},
    };
    while (plan->scene.points == 0 && triangles.count * 3 <= CHAOS_MAX_CELLS &&
           side_of(&triangles) > fmax(grid->width, grid->height))
        triangles = split(&triangles, grid);

    const double side = side_of(&triangles);
    const double filling = 8 * triangles.count * pow(side + 1, SIERPINSKI_DIMENSION);
    tables->source = MARKS_CHAOS;
    tables->count =
        plan->scene.points ? plan->scene.points : (int64_t)fmin(filling, AUTO_MAX_POINTS);
    tables->color_period = 3;
    const double each = (double)tables->count / fmax(triangles.count, 1);
    marks_set_radius(tables, fmin(0.6 * side / pow(each + 1, 1 / SIERPINSKI_DIMENSION),
                                  smaller_side(grid) / 200));
    set_cells(tables, &triangles);
}
