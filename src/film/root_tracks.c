#include "film/root_tracks.h"

#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/roots.h"
#include "scene/function.h"

enum { STEPS = 256 };

typedef struct Station {
    int count;
    Complex at[POLYNOMIAL_MAX_DEGREE];
} Station;

struct RootTracks {
    Station stations[STEPS + 1];        /* root k of each continues root k of the one before */
    double gain[POLYNOMIAL_MAX_DEGREE]; /* turns that each root's color drifts over the film */
};

static Station roots_at(const Motion *motion, double share, const Control *control)
{
    Scene still;
    scene_init(&still);
    motion_scene_at_share(motion, share, &still);
    Error unused; /* the frame at such a value says what is wrong with it */
    Expr *function = scene_parse(&still, &unused);
    if (!function) {
        scene_free(&still);
        return (Station){0};
    }
    Polynomial polynomial;
    roots_expand(&polynomial, function, &still.c);
    expr_free(function);
    Roots roots = {0};
    if (polynomial.degree > 0)
        roots_find(&roots, &polynomial, control);
    Station station = {.count = roots.count};
    memcpy(station.at, roots.at, sizeof station.at);
    roots_free(&roots);
    polynomial_free(&polynomial);
    scene_free(&still);
    return station;
}

/* Gives each root of `from` a partner among as many points, the closest pairs first. */
static void pair_up(const Station *from, const Complex *points, int *partner)
{
    bool taken[POLYNOMIAL_MAX_DEGREE] = {0};
    for (int k = 0; k < from->count; k++)
        partner[k] = -1;
    for (int round = 0; round < from->count; round++) {
        double least = INFINITY;
        int root = 0, point = 0;
        for (int k = 0; k < from->count; k++)
            for (int j = 0; partner[k] < 0 && j < from->count; j++) {
                const double distance = complex_norm(complex_sub(from->at[k], points[j]));
                if (!taken[j] && !(distance > least)) {
                    least = distance;
                    root = k;
                    point = j;
                }
            }
        partner[root] = point;
        taken[point] = true;
    }
}

/* A station where roots coincide, and so are fewer, keeps those of its neighbor. */
static void follow(Station *stations)
{
    Station before = {0};
    for (int step = 0; step <= STEPS; step++)
        if (stations[step].count > before.count)
            before = stations[step];
    for (int step = 0; step <= STEPS; step++) {
        if (stations[step].count == before.count) {
            int partner[POLYNOMIAL_MAX_DEGREE];
            pair_up(&before, stations[step].at, partner);
            for (int k = 0; k < before.count; k++)
                before.at[k] = stations[step].at[partner[k]];
        }
        stations[step] = before;
    }
}

RootTracks *root_tracks_new(const Motion *motion, bool periodic, const Control *control)
{
    RootTracks *tracks = allocate(1, sizeof *tracks);
    for (int step = 0; step <= STEPS; step++)
        tracks->stations[step] = roots_at(motion, (double)step / STEPS, control);
    if (control_cancelled(control)) {
        free(tracks);
        return NULL;
    }
    follow(tracks->stations);
    const Station *last = &tracks->stations[STEPS];
    int partner[POLYNOMIAL_MAX_DEGREE];
    pair_up(last, tracks->stations[0].at, partner);
    for (int k = 0; periodic && k < last->count; k++)
        tracks->gain[k] = remainder((double)(partner[k] - k) / last->count, 1);
    return tracks;
}

void root_tracks_free(RootTracks *tracks)
{
    free(tracks);
}

void root_tracks_apply(const RootTracks *tracks, double share, const Plan *plan, Tone *tone)
{
    const Station *near = &tracks->stations[lround(share * STEPS)];
    if (plan->anchor_count != near->count)
        return;
    int partner[POLYNOMIAL_MAX_DEGREE];
    pair_up(near, plan->anchors, partner);
    for (int k = 0; k < near->count; k++)
        tone->drift[partner[k]] =
            (float)((double)(k - partner[k]) / near->count + share * tracks->gain[k]);
}
