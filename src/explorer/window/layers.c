#include "explorer/window/layers.h"

#include <string.h>

#include "explorer/model/scene_diff.h"
#include "explorer/paint/damping.h"

static const double FADE_SECONDS = 0.22;

/* Beyond this a picture is one flat color, or a speck. */
static const double LARGEST_SCALE = 1e5;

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

static bool holds(const Layer *layer, Point at)
{
    return at.x >= 0 && at.y >= 0 && at.x <= view_of(layer)->width &&
           at.y <= view_of(layer)->height;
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
    const double slack = 0.4 / scale_of(&upper->map);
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
    for (int above = index + 1; above < layers->count; above++) {
        const Layer *upper = &layers->layers[above];
        /* Of those that fade in together, only the top one may show. */
        const bool opaque = upper->alpha == 1 || upper->shown == layer->shown;
        if (opaque && !upper->outdated && (layer->outdated || covers(upper, layer, view)))
            return true;
    }
    return false;
}

static bool must_stay(const Layers *layers, const Layer *layer)
{
    return layer->picture == layers->latest || (layer->picture->is_sheet && !layer->outdated);
}

/* Beyond the most that may stay, the lowest goes. The sharpest picture is at the top. */
static void trim(Layers *layers)
{
    int views = 0;
    for (int i = layers->count - 1; i >= 0; i--) {
        const Layer *layer = &layers->layers[i];
        views += !layer->picture->is_sheet;
        if (!must_stay(layers, layer) && !layer->picture->is_sheet && views > VIEWS_MAX)
            remove_layer(layers, i);
    }
    for (int i = 0; i < layers->count && layers->count > LAYERS_MAX;)
        if (must_stay(layers, &layers->layers[i]))
            i++;
        else
            remove_layer(layers, i);
}

/* Other colors do no harm to a picture that hides the new one, if a fade will follow. */
static bool goes_with(const Layer *old, const Layer *new, const Scene *view, bool fade)
{
    return same_but_view(view_of(old), view_of(new)) &&
           old->picture->step * scale_of(&old->map) > LEAST_SCALE &&
           (tone_gap(old->picture->tone, new->picture->tone) < SEAM_GAP ||
            (fade && covers(old, new, view)));
}

/* Above those that are outdated, or about as coarse. A sheet goes beneath its equals. */
static void insert(Layers *layers, Layer layer)
{
    const double lead = layer.picture->is_sheet ? 0.99 : 1.3;
    int index = 0;
    for (int i = 0; i < layers->count; i++)
        if (layers->layers[i].outdated ||
            coarseness(&layers->layers[i]) * lead > coarseness(&layer))
            index = i + 1;
    memmove(&layers->layers[index + 1], &layers->layers[index],
            (size_t)(layers->count++ - index) * sizeof layer);
    layers->layers[index] = layer;
}

/* What is outdated goes to the bottom, in its order. */
static void sink_outdated(Layers *layers)
{
    for (int i = 0, bottom = 0; i < layers->count; i++) {
        const Layer layer = layers->layers[i];
        if (!layer.outdated)
            continue;
        memmove(&layers->layers[bottom + 1], &layers->layers[bottom],
                (size_t)(i - bottom) * sizeof layer);
        layers->layers[bottom++] = layer;
    }
}

static Layer layer_of(Picture *picture, const Scene *view)
{
    Layer layer = {.picture = picture, .map = {.right = {1, 0}, .down = {0, 1}}};
    place(&layer, view);
    return layer;
}

void layers_add(Layers *layers, Picture *picture, const Scene *view, bool fade, double now)
{
    const Layer first = layer_of(picture, view);
    bool backed = false;
    for (int i = 0; i < layers->count; i++) {
        Layer *old = &layers->layers[i];
        place(old, view);
        /* A sharper picture may hide one in other colors, but not a new stack in them. */
        const bool replaced = old->picture->is_sheet
                                  ? picture->restacks
                                  : !goes_with(old, &first, view, fade && !picture->next);
        old->outdated = old->outdated || replaced;
        backed = backed || covers(old, &first, view);
    }
    sink_outdated(layers);
    layers->latest = picture;
    for (Picture *next; picture; picture = next) {
        next = picture->next;
        picture->next = NULL;
        Layer layer = layer_of(picture, view);
        /* Where no picture lies beneath, there is nothing worth fading from. */
        layer.shown = fade && backed ? now : -INFINITY;
        insert(layers, layer);
    }
    layers_update(layers, view, now);
    trim(layers);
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
    for (int i = layers->count - 1; i >= 0; i--) {
        Layer *layer = &layers->layers[i];
        layer->hidden = is_hidden(layers, i, view);
        if (layer->hidden && !must_stay(layers, layer))
            remove_layer(layers, i);
    }
    return fading;
}

bool layers_fill(const Layers *layers, const Scene *view)
{
    for (const Layer *layer = layers->layers; layer < layers->layers + layers->count; layer++) {
        const Affine back = affine_inverse(&layer->map);
        int corners = 0;
        for (int i = 0; i < 4; i++) {
            const Point at = affine_apply(
                &back, (Point){i & 1 ? view->width - 0.4 : 0.4, i & 2 ? view->height - 0.4 : 0.4});
            corners += holds(layer, at);
        }
        if (corners == 4 && !layer->hidden)
            return true;
    }
    return false;
}

/* The top layer at a position, or NULL; `*within` is that position in its view. */
static const Layer *layer_at(const Layers *layers, Point at, Point *within)
{
    for (int i = layers->count - 1; i >= 0; i--) {
        const Layer *layer = &layers->layers[i];
        const Affine back = affine_inverse(&layer->map);
        *within = affine_apply(&back, at);
        if (!layer->hidden && holds(layer, *within))
            return layer;
    }
    return NULL;
}

double layers_nearest(const Layers *layers, Point at)
{
    Point within;
    const Layer *layer = layer_at(layers, at, &within);
    if (!layer)
        return INFINITY;
    const Picture *picture = layer->picture;
    const double column = fmin(round((within.x - 0.5) / picture->step), picture->width - 1);
    const double row = fmin(round((within.y - 0.5) / picture->step), picture->height - 1);
    const Point sample =
        affine_apply(&layer->map, (Point){column * picture->step + 0.5, row * picture->step + 0.5});
    return hypot(sample.x - at.x, sample.y - at.y);
}

double layers_spacing(const Layers *layers, Point at)
{
    Point within;
    const Layer *layer = layer_at(layers, at, &within);
    return layer ? coarseness(layer) : INFINITY;
}

void layers_free(Layers *layers)
{
    while (layers->count > 0)
        remove_layer(layers, layers->count - 1);
    picture_free(layers->spare);
    *layers = (Layers){0};
}
