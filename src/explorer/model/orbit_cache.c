#include "explorer/model/orbit_cache.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "scene/function.h"
#include "scene/view.h"

/* Steps times the length of the function: about a millisecond, since the window waits for it. */
enum { EFFORT = 100000 };

static int64_t affordable(const Scene *still, int64_t limit)
{
    const int64_t most = 20 + EFFORT / (int64_t)strlen(scene_function(still));
    return limit < most ? limit : most;
}

/* Remembers the question, and says whether it is new. */
static bool is_new(char **last, const Scene *still, Complex point, int64_t limit)
{
    char *text = scene_to_text(still);
    Buffer question = {0};
    buffer_printf(&question, "%a %a %lld %s", point.re, point.im, (long long)limit, text);
    free(text);
    const bool differs = !*last || strcmp(*last, question.text) != 0;
    free(*last);
    *last = buffer_take(&question);
    return differs;
}

static void list_cycle(OrbitCache *orbits, const Map *map, const Cycle *cycle)
{
    Complex z = cycle->point;
    while (orbits->cycle_count < cycle->period && orbits->cycle_count < ORBIT_CACHE_MAX_POINTS) {
        orbits->cycle[orbits->cycle_count++] = z;
        z = map_step(map, z).value;
    }
}

void orbit_cache_follow(OrbitCache *orbits, const Scene *still, Point at, int64_t limit)
{
    Complex start = view_to_plane(still, at);
    if (!is_new(&orbits->orbit_question, still, start, limit))
        return;
    buffer_free(&orbits->fate);
    orbits->count = orbits->cycle_count = 0;
    Map map;
    Error error;
    if (view_log2_pixel(still) < fmax(log2(complex_abs(start)) - 50, -1000)) {
        buffer_add(&orbits->fate,
                   "orbits are followed in double, and this view is too deep for it");
        return;
    }
    if (!map_init(&map, still, &error)) {
        buffer_add(&orbits->fate, error.message);
        return;
    }
    if (still->fractal == FRACTAL_MANDELBROT) {
        map.c = start;
        start = map.start;
    }
    start = map_begin(&map, start);
    const Orbit orbit = orbit_follow(&map, start, affordable(still, limit));
    orbits->count = orbit_points(&map, start, &orbit, orbits->points, ORBIT_CACHE_MAX_POINTS);
    if (orbit.fate == FATE_CYCLE)
        list_cycle(orbits, &map, &orbit.cycle);
    orbit_describe(&orbit, &orbits->fate);
    map_free(&map);
}

bool orbit_cache_connectivity(OrbitCache *orbits, const Scene *still, int64_t limit,
                              Connectivity *answer)
{
    Scene bare;
    scene_init(&bare);
    bare.fractal = FRACTAL_JULIA;
    scene_copy_function(&bare, still);
    decimal_complex_copy(&bare.c, &still->c);
    Map map;
    Error error;
    if (is_new(&orbits->julia_question, &bare, (Complex){0, 0}, limit)) {
        orbits->decidable = false;
        if (map_init(&map, &bare, &error)) {
            orbits->connectivity = julia_connectivity(&map, affordable(still, limit));
            orbits->decidable = map.degree > 0;
            map_free(&map);
        }
    }
    scene_free(&bare);
    *answer = orbits->connectivity;
    return orbits->decidable;
}

void orbit_cache_free(OrbitCache *orbits)
{
    free(orbits->orbit_question);
    free(orbits->julia_question);
    buffer_free(&orbits->fate);
}
