#include "explorer/window/layers.h"

#include <string.h>

#include "explorer/model/scene_diff.h"
#include "explorer/paint/damping.h"

static const double FADE_SECONDS = 0.22;

/* Beyond this a picture is one flat color, or a speck. */
static const double LARGEST_SCALE = 4096;

/* Beyond these the edge of an old picture would show, and it would glitter. */
static const double SEAM_GAP = 0.08, LEAST_SCALE = 0.4;

static const Scene *view_of(const Layer *layer)
{
    return &layer->picture->request.still;
}

static double scale_of(const Affine *map)
{
    return hypot(map->down.x, map->down.y);
}

/* How many pixels of the window one of the picture spans; finer than 1 is no better. */
static double coarseness(const Layer *layer)
{
    return fmax(1, layer->picture->step * scale_of(&layer->map));
}

/* After a jump the old picture stays where it is, until there is a new one. */
static void place(Layer *layer, const Scene *view)
{
    if (view_of(layer)->fractal != view->fractal)
        return;
    const Affine map = view_map(view_of(layer), view);
    const double scale = scale_of(&map);
    const double reach = (1 + scale) * 2 * (view->width + view->height);
    if (scale < LARGEST_SCALE && scale > 1 / LARGEST_SCALE &&
        hypot(map.origin.x, map.origin.y) < reach)
        layer->map = map;
    else
        layer->outdated = true;
}

static void remove_layer(Layers *layers, int index)
{
    Layer *layer = &layers->layers[index];
    picture_free(layers->spare);
    layers->spare = layer->picture;
    memmove(layer, layer + 1, (size_t)(--layers->count - index) * sizeof *layer);
}

/* Whether all that the window shows of `lower` lies within `upper`. */
static bool covers(const Layer *upper, const Layer *lower, const Scene *view)
{
    Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int i = 0; i < 4; i++) {
        const Point corner = affine_apply(&lower->map, (Point){(i & 1) * view_of(lower)->width,
                                                               (i >> 1) * view_of(lower)->height});
        low = (Point){fmin(low.x, fmax(corner.x, 0)), fmin(low.y, fmax(corner.y, 0))};
        high = (Point){fmax(high.x, fmin(corner.x, view->width)),
                       fmax(high.y, fmin(corner.y, view->height))};
    }
    const Affine back = affine_inverse(&upper->map);
    const double slack = upper->picture->step;
    for (int i = 0; i < 4; i++) {
        const Point at =
            affine_apply(&back, (Point){i & 1 ? high.x : low.x, i & 2 ? high.y : low.y});
        if (at.x < -slack || at.y < -slack || at.x > view_of(upper)->width + slack ||
            at.y > view_of(upper)->height + slack)
            return false;
    }
    return true;
}

static bool is_hidden(const Layers *layers, int index, const Scene *view)
{
    const Layer *layer = &layers->layers[index];
    if (layer->picture == layers->latest)
        return false;
    for (int above = index + 1; above < layers->count; above++) {
        const Layer *upper = &layers->layers[above];
        if (upper->alpha == 1 && (layer->outdated || covers(upper, layer, view)))
            return true;
    }
    return false;
}

/* The sharpest picture and the latest one matter most. */
static int least_needed(const Layers *layers)
{
    for (int i = 0; i < layers->count; i++)
        if (layers->layers[i].picture != layers->latest && (i > 0 || layers->layers[i].outdated))
            return i;
    return 0;
}

/* Other colors do no harm to a picture that hides the new one, if a fade will follow. */
static bool goes_with(const Layer *old, const Layer *new, const Scene *view, bool fade)
{
    return same_but_view(view_of(old), view_of(new)) &&
           old->picture->step * scale_of(&old->map) > LEAST_SCALE &&
           (tone_gap(old->picture->tone, new->picture->tone) < SEAM_GAP ||
            (fade && covers(old, new, view)));
}

void layers_add(Layers *layers, Picture *picture, const Scene *view, bool fade, double now)
{
    Layer layer = {.picture = picture, .map = {.right = {1, 0}, .down = {0, 1}}};
    place(&layer, view);
    int index = 0;
    bool backed = false;
    for (int i = 0; i < layers->count; i++) {
        Layer *old = &layers->layers[i];
        place(old, view);
        old->outdated = old->outdated || !goes_with(old, &layer, view, fade);
        if (old->outdated || coarseness(old) * 1.3 > coarseness(&layer))
            index = i + 1;
        backed = backed || covers(old, &layer, view);
    }
    /* Where no picture lies beneath, there is nothing worth fading from. */
    layer.shown = fade && backed ? now : -INFINITY;
    memmove(&layers->layers[index + 1], &layers->layers[index],
            (size_t)(layers->count++ - index) * sizeof layer);
    layers->layers[index] = layer;
    layers->latest = picture;
    layers_update(layers, view, now);
    if (layers->count > LAYERS_MAX)
        remove_layer(layers, least_needed(layers));
}

bool layers_update(Layers *layers, const Scene *view, double now)
{
    bool fading = false;
    for (int i = 0; i < layers->count; i++) {
        Layer *layer = &layers->layers[i];
        place(layer, view);
        layer->alpha = fmin(1, (now - layer->shown) / FADE_SECONDS);
        fading = fading || layer->alpha < 1;
    }
    for (int i = layers->count - 1; i >= 0; i--)
        if (is_hidden(layers, i, view))
            remove_layer(layers, i);
    return fading;
}

void layers_free(Layers *layers)
{
    while (layers->count > 0)
        remove_layer(layers, layers->count - 1);
    picture_free(layers->spare);
    *layers = (Layers){0};
}
