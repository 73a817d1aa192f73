/*
 * A Julia set by inverse iteration: every point drawn is a preimage of a repelling fixed point.
 *
 * The tree of preimages is grown level by level, and a branch is pruned when it enters a cell that
 * was visited before, so that the work goes to the spirals that random branches starve. That leaves
 * gaps where the inverse map magnifies, and nearly all of a zoomed view. So branches are then aimed
 * at the cells next to those already hit: a point of the cell is iterated forwards, and one of the
 * tree's points is pulled back along the same branches.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "points/marks.h"
#include "points/preimage.h"

enum {
    TREE_SIDE = 2048,   /* the most cells across the whole set */
    VIEW_SIDE = 2048,   /* about the most across the picture */
    COARSEST = 16,      /* cells along a side of the blocks that are aimed at first */
    AROUND = 2,         /* blocks to each side of a mark that are aimed at */
    LANDMARKS = 64,     /* the tree's first points, which are pulled back */
    LEAST_STEPS = 4096, /* bounds on the length of a forward orbit */
    MOST_STEPS = 65536,
    WAVE = 1 << 14, /* aims between two looks at the budget */
    FLIGHTS = 6,
};

static const int64_t STEP_BUDGET = 2000000000; /* for all forward orbits together */

typedef struct Node {
    Complex z;
    int32_t level; /* -1: an aim that found nothing */
    int32_t steps; /* that an aim took */
} Node;

typedef struct Level {
    Node *nodes;
    int count, capacity;
} Level;

/* One flag for each square of a grid. */
typedef struct Cells {
    double size;
    int columns, rows;
    bool *flags;
} Cells;

typedef struct Search {
    const Plan *plan;
    PointTables *tables;
    Map map;
    double reach; /* the set lies within this distance of 0 */
    int64_t most; /* marks */
    Cells hit;    /* in pixels */
    Node landmarks[LANDMARKS];
    int landmark_count;

    Control *control;
    double range; /* of an aim, in the plane */
    int32_t longest;
    int64_t steps;
    Complex *orbits; /* `longest` points for each flight of each worker */
    Node *aims;
    int aim_count;
} Search;

static Cells cells_new(double width, double height, double size)
{
    Cells cells = {size, (int)ceil(width / size), (int)ceil(height / size), NULL};
    cells.flags = allocate((size_t)cells.columns * (size_t)cells.rows, sizeof(bool));
    return cells;
}

/* NULL outside the grid. */
static bool *cell_flag(const Cells *cells, Complex at)
{
    const double x = at.re / cells->size, y = at.im / cells->size;
    if (!(x >= 0 && x < cells->columns && y >= 0 && y < cells->rows))
        return NULL;
    return cells->flags + (size_t)y * (size_t)cells->columns + (size_t)x;
}

/* Whether this is the first visit to the cell. */
static bool cell_visit(const Cells *cells, Complex at)
{
    bool *flag = cell_flag(cells, at);
    return flag && !*flag && (*flag = true);
}

static void draw(Search *search, Node node)
{
    const Complex at = picture_position(&search->plan->grid, node.z);
    if (search->tables->count < search->most && cell_visit(&search->hit, at))
        marks_add_line(search->tables, &search->plan->grid, at, at, node.level);
}

static bool is_over(const Search *search)
{
    return search->tables->count >= search->most || search->steps > STEP_BUDGET ||
           control_cancelled(search->control);
}

/* Cells smaller than pixels keep more branches alive. A deep view gains nothing from them. */
static double tree_cell(const Search *search)
{
    const double side = 2 * search->reach, pixel = search->plan->grid.pixel;
    if (pixel < side / (4 * TREE_SIDE))
        return side / 64;
    return fmin(fmax(pixel / 2, side / TREE_SIDE), side / 64);
}

static void add_node(Level *level, Node node)
{
    if (level->count == level->capacity) {
        level->capacity = 2 * level->capacity + 64;
        level->nodes = reallocate(level->nodes, (size_t)level->capacity, sizeof node);
    }
    level->nodes[level->count++] = node;
}

static void grow_tree(Search *search, Complex origin)
{
    const uint32_t degree = (uint32_t)search->map.degree;
    const Complex corner = {search->reach, search->reach};
    const Cells visited = cells_new(2 * search->reach, 2 * search->reach, tree_cell(search));
    Level level = {0};
    add_node(&level, (Node){.z = origin});
    cell_visit(&visited, complex_add(origin, corner));
    while (level.count > 0) {
        Level next = {0};
        for (int k = 0; k < level.count && !is_over(search); k++) {
            const Node node = level.nodes[k];
            if (search->landmark_count < LANDMARKS)
                search->landmarks[search->landmark_count++] = node;
            draw(search, node);

            Complex solutions[POLYNOMIAL_MAX_DEGREE];
            preimages(&search->map, node.z, solutions);
            const uint32_t first =
                random_bits(search->tables->seed, (uint32_t)node.level, (uint32_t)k) >> 8;
            for (uint32_t branch = first; branch < first + degree; branch++)
                if (cell_visit(&visited, complex_add(solutions[branch % degree], corner)))
                    add_node(&next, (Node){solutions[branch % degree], node.level + 1, 0});
        }
        free(level.nodes);
        level = next;
    }
    free(visited.flags);
}

static Node nearest_landmark(const Search *search, Complex z)
{
    const Node *nearest = search->landmarks;
    for (const Node *node = nearest; node < search->landmarks + search->landmark_count; node++)
        if (complex_norm(complex_sub(node->z, z)) < complex_norm(complex_sub(nearest->z, z)))
            nearest = node;
    return *nearest;
}

/* One aim under way. Several are stepped in turn, so that their arithmetic overlaps. */
typedef struct Flight {
    Complex *orbit;
    Complex z;
    int32_t steps;
    double stretch; /* squared, of the orbit so far: it dwindles near an attracting cycle */
} Flight;

static bool is_within_reach(const Search *search, Complex z)
{
    return complex_norm(z) <= search->reach * search->reach;
}

static void fly_out(const Search *search, Flight *flights, int count)
{
    bool flying = true;
    for (int32_t n = 0; flying && n < search->longest; n++) {
        flying = false;
        for (Flight *flight = flights; flight < flights + count; flight++) {
            if (!is_within_reach(search, flight->z) || flight->stretch < 1e-100)
                continue;
            const MapStep step = power_step(search->map.degree, search->map.c, flight->z);
            flight->orbit[flight->steps++] = flight->z;
            flight->stretch *= complex_norm(step.slope);
            flight->z = step.value;
            flying = true;
        }
    }
}

/*
 * Replaces each aim with a point of the set that is about as near to it as the set is. There is
 * none where its orbit does not escape, or where the orbit's slope puts the set out of range.
 */
static void aim_task(void *context, int64_t task, int worker)
{
    const Search *search = context;
    if (control_cancelled(search->control))
        return;
    Node *aims = search->aims + task * FLIGHTS;
    const int count = (int)fmin(FLIGHTS, search->aim_count - (double)task * FLIGHTS);
    Flight flights[FLIGHTS];
    for (int k = 0; k < count; k++)
        flights[k] = (Flight){search->orbits + (size_t)(worker * FLIGHTS + k) * search->longest,
                              aims[k].z, 0, 1};
    fly_out(search, flights, count);

    int32_t longest = 0;
    for (int k = 0; k < count; k++) {
        Flight *flight = &flights[k];
        const Node landmark = nearest_landmark(search, flight->z);
        const bool found = !is_within_reach(search, flight->z) &&
                           complex_norm(complex_sub(landmark.z, flight->z)) <=
                               flight->stretch * search->range * search->range;
        aims[k] = (Node){landmark.z, found ? landmark.level + flight->steps : -1,
                         found ? 3 * flight->steps : flight->steps};
        flight->steps = found ? flight->steps : 0;
        longest = flight->steps > longest ? flight->steps : longest;
    }
    for (int32_t n = longest - 1; n >= 0; n--)
        for (int k = 0; k < count; k++)
            if (n < flights[k].steps)
                aims[k].z = preimage_near(&search->map, aims[k].z, flights[k].orbit[n]);
}

/* Takes the waiting aims in parallel, and draws what they found in their order. */
static void run_aims(Search *search, Pool *pool)
{
    const int tasks = (search->aim_count + FLIGHTS - 1) / FLIGHTS;
    if (pool && tasks > 1)
        pool_run(pool, tasks, aim_task, search);
    else
        for (int task = 0; task < tasks; task++)
            aim_task(search, task, 0);
    for (int k = 0; k < search->aim_count; k++) {
        search->steps += search->aims[k].steps;
        if (search->aims[k].level >= 0)
            draw(search, search->aims[k]);
    }
    search->aim_count = 0;
}

/* Aims at the middle of the block that holds a position, once, and unless it was hit. */
static void add_aim(Search *search, const Cells *blocks, Complex at)
{
    if (!cell_visit(blocks, at))
        return;
    const Grid *grid = &search->plan->grid;
    const Complex middle = {(floor(at.re / blocks->size) + 0.5) * blocks->size,
                            (floor(at.im / blocks->size) + 0.5) * blocks->size};
    const bool *hit = cell_flag(&search->hit, middle);
    if (hit && *hit)
        return;
    const Complex offset = complex_add(complex_scale(grid->right, middle.re - grid->width / 2.0),
                                       complex_scale(grid->down, middle.im - grid->height / 2.0));
    search->aims[search->aim_count++] =
        (Node){.z = complex_add(grid->center, complex_add(grid->rest, offset)), .level = -1};
}

static void aim_everywhere(Search *search, const Cells *blocks, Pool *pool)
{
    for (int row = 0; row < blocks->rows && !is_over(search); row++) {
        for (int column = 0; column < blocks->columns; column++) {
            add_aim(search, blocks,
                    complex_scale((Complex){column + 0.5, row + 0.5}, blocks->size));
            if (search->aim_count == WAVE)
                run_aims(search, pool);
        }
    }
    run_aims(search, pool);
}

/* Aims at the blocks around each mark, and around those that this adds, until there are no more. */
static void aim_around_marks(Search *search, const Cells *blocks, Pool *pool)
{
    const PointTables *tables = search->tables;
    for (int64_t k = 0; k < tables->count && !is_over(search); k++) {
        const Complex at = {(double)tables->marks[k].x / MARK_UNIT,
                            (double)tables->marks[k].y / MARK_UNIT};
        for (int down = -AROUND; down <= AROUND; down++)
            for (int right = -AROUND; right <= AROUND; right++)
                add_aim(search, blocks,
                        (Complex){at.re + right * blocks->size, at.im + down * blocks->size});
        if (search->aim_count > WAVE - (2 * AROUND + 1) * (2 * AROUND + 1) ||
            k == tables->count - 1)
            run_aims(search, pool);
    }
}

static void fill_gaps(Search *search, Pool *pool)
{
    const Grid *grid = &search->plan->grid;
    search->longest = (int32_t)fmin(fmax(search->plan->iterations, LEAST_STEPS), MOST_STEPS);
    search->orbits = allocate(
        (size_t)(pool ? pool_size(pool) : 1) * FLIGHTS * (size_t)search->longest, sizeof(Complex));
    search->aims = allocate(WAVE, sizeof(Node));
    for (int side = COARSEST; side >= 1; side /= 2) {
        const Cells blocks = cells_new(grid->width, grid->height, side * search->hit.size);
        search->range =
            AROUND * blocks.size * fmax(complex_abs(grid->right), complex_abs(grid->down));
        if (side == COARSEST)
            aim_everywhere(search, &blocks, pool);
        else
            aim_around_marks(search, &blocks, pool);
        free(blocks.flags);
    }
    free(search->orbits);
    free(search->aims);
}

/* The r at which r^d - r = |c|, a little enlarged: beyond it every orbit grows. */
static double reach_of(const Map *map)
{
    double radius = fmax(2, complex_abs(map->c));
    for (int k = 0; k < 40; k++)
        radius = pow(radius + complex_abs(map->c), 1.0 / map->degree);
    return radius * 1.01;
}

bool marks_add_inverse(PointTables *tables, const Plan *plan, Pool *pool, Control *control,
                       Error *error)
{
    if (plan->scene.fractal != FRACTAL_JULIA || plan->degree == 0)
        return fail_input(error, "method inverse runs the map backwards, by taking roots: it draws "
                                 "the Julia sets of z^d+c, and no other function or fractal");
    Search search = {.plan = plan, .tables = tables, .control = control};
    search.map = (Map){
        .function = plan->function, .c = plan->c, .degree = plan->degree, .holomorphic = true};
    search.reach = reach_of(&search.map);
    search.most = plan->scene.points ? plan->scene.points : INT64_MAX;
    const Complex origin = preimage_origin(&search.map);
    if (isnan(origin.re))
        return fail_input(error, "c is too large for method inverse: no fixed point was found");

    const Grid *grid = &plan->grid;
    const double cell = ceil(sqrt((double)grid->width * grid->height) / VIEW_SIDE);
    marks_set_radius(tables, 0.72 * cell);
    search.hit = cells_new(grid->width, grid->height, cell);
    grow_tree(&search, origin);
    fill_gaps(&search, pool);
    free(search.hit.flags);
    return !control_cancelled(control) || fail_cancelled(error);
}
