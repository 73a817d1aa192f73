/* Trails along the routes of deep/map.h. They are measured from the start of route 0. */
#include "deep/map_value.h"
#include "inside/trail.h"

static void place(Tracker *tracker, double x, double y)
{
    const Plan *plan = tracker->plan;
    const DeepGrid *grid = &plan->map->grid;
    const Complex offset = complex_add(complex_scale(grid->right, x - plan->grid.width / 2.0),
                                       complex_scale(grid->down, y - plan->grid.height / 2.0));
    const Scaled scaled = scaled_make(complex_add(grid->center, offset), grid->exponent);
    tracker->dc = linear_apply(plan->map->to_c, scaled);
}

static void take_step(const Tracker *tracker, Trail *trail, const Scaled *known)
{
    const DeepMap *map = tracker->plan->map;
    const MapProgram *program = &map->turns[trail->n++ % map->turn_count].probed[trail->direct];
    MapValue *values = tracker->values;
    values[MAP_Z].value = trail->delta;
    values[MAP_C].value = trail->direct ? scaled_add(map->c, tracker->dc) : tracker->dc;
    values[MAP_DZ].value = trail->gain.x;
    values[MAP_DZ + 1].value = trail->gain.y;
    map_evaluate(program, known, values);
    trail->delta = values[program->results[MAP_Z]].value;
    trail->gain = (Linear){values[program->results[MAP_DZ]].value,
                           values[program->results[MAP_DZ + 1]].value};
}

/* Takes the next skip unless it passes the goal, or else enters it. */
static void try_skip(const Tracker *tracker, Trail *trail, int32_t goal)
{
    const MapSkip *skip = &tracker->plan->map->skips[trail->skip++];
    if (trail->delta.exponent >= skip->reach || skip->end - skip->first > goal - trail->n) {
        trail->at = skip->first;
        trail->end = skip->after == trail->skip ? skip->end : skip->first;
        return;
    }
    trail->delta =
        scaled_add(linear_apply(skip->by_z, trail->delta), linear_apply(skip->by_c, tracker->dc));
    trail->gain = linear_after(skip->by_z, trail->gain);
    trail->n += skip->end - skip->first;
    trail->at = trail->end = skip->end;
    trail->skip = skip->after;
}

/* False if the orbit escapes. */
static bool move(const Tracker *tracker, Trail *trail, int32_t goal)
{
    const Plan *plan = tracker->plan;
    const DeepMap *map = plan->map;
    if (trail->direct) {
        take_step(tracker, trail, map->turns[trail->n % map->turn_count].constants);
        return complex_norm(scaled_to_complex(trail->delta)) <= plan->escape;
    }
    if (trail->at == trail->end) {
        try_skip(tracker, trail, goal);
        return true;
    }
    const MapPoint *point = &map->points[trail->at];
    const MapExit exit =
        trail->delta.exponent < point->alarm ? MAP_STAYS : map_exit(plan, point, &trail->delta);
    if (exit == MAP_STAYS) {
        take_step(tracker, trail, map_known_at(map, trail->at++));
    } else if (exit == MAP_REBASES) {
        trail->skip = map->routes[point->target].skip;
        trail->at = trail->end = map->routes[point->target].point;
    }
    trail->direct = exit == MAP_LEAVES;
    return exit != MAP_ESCAPES;
}

static Scaled from_start(const DeepMap *map, const Trail *trail)
{
    if (trail->direct)
        return scaled_sub(trail->delta, map->points[0].z);
    const MapPoint *point = &map->points[trail->at];
    return scaled_add(point->target == 0 ? point->gap : scaled_sub(point->z, map->points[0].z),
                      trail->delta);
}

static bool follow(const Tracker *tracker, Trail *trail, Goal goal)
{
    while (trail->n < goal.end) {
        const int32_t before = trail->n;
        if (!move(tracker, trail, goal.end) || trail_gain(trail) > tracker->most_gain ||
            control_cancelled(tracker->control))
            return false;
        if (trail->n == before || trail->n % tracker->turns != 0)
            continue;
        trail->z = from_start(tracker->plan->map, trail);
        if (scaled_less(scaled_norm(trail->z), scaled_norm(goal.nearer)))
            break;
    }
    return true;
}

const TrackerOps track_deep_map = {place, follow};
