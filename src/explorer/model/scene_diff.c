#include "explorer/model/scene_diff.h"

#include <stdlib.h>

#include "base/memory.h"
#include "explorer/model/navigate.h"
#include "scene/function.h"

void colors_copy(Scene *to, const Scene *from)
{
    free(to->palette);
    to->palette = duplicate(from->palette);
    free(to->ranges);
    to->ranges = duplicate(from->ranges);
    to->stepped = from->stepped;
    to->dither = from->dither;
    to->coloring = from->coloring;
    to->color_period = from->color_period;
    to->color_density = from->color_density;
    to->color_offset = from->color_offset;
    to->cycle = from->cycle;
    to->inside = from->inside;
    to->light = from->light;
    /* Relief needs the derivative, which a field has only if it was iterated for relief. */
    if ((to->relief > 0) == (from->relief > 0))
        to->relief = from->relief;
}

static void center_copy(Scene *to, const Scene *from)
{
    colors_copy(to, from);
    decimal_complex_copy(&to->center, &from->center);
}

/* Such a coloring is part of the field. */
static bool watches_orbits(const Scene *scene)
{
    return scene->coloring >= STYLE_STRIPES || scene_shows_values(scene);
}

static bool same_after(void (*copy)(Scene *, const Scene *), const Scene *a, const Scene *b)
{
    Scene changed;
    scene_clone(&changed, a);
    copy(&changed, b);
    changed.time = b->time;
    const bool same = scene_equal(&changed, b) &&
                      (a->coloring == b->coloring || !(watches_orbits(a) || watches_orbits(b)));
    scene_free(&changed);
    return same;
}

bool same_field(const Scene *a, const Scene *b)
{
    return same_after(colors_copy, a, b);
}

bool same_but_center(const Scene *a, const Scene *b)
{
    return same_after(center_copy, a, b);
}

bool same_but_view(const Scene *a, const Scene *b)
{
    return same_after(view_copy, a, b);
}

static void looks_copy(Scene *to, const Scene *from)
{
    colors_copy(to, from);
    view_copy(to, from);
}

bool same_subject(const Scene *a, const Scene *b)
{
    return same_after(looks_copy, a, b);
}
