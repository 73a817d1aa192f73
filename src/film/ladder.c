#include "film/ladder.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "film/flight.h"
#include "film/plate.h"
#include "scene/tween.h"

static const double saving = 8; /* plates hold about this many times fewer pixels than frames */
static const double finest = 2; /* with twice the frame's resolution, no plate is ever enlarged */
static const double fade_in = 0.4; /* of a step: how long a new plate takes to appear */

typedef struct Rung {
    const Flight *flight;
    int level;
    Plate *plate;
    Scene view; /* the plate's */
    Image image;
} Rung;

struct Ladder {
    Backend *backend;
    Film *film;
    int legs;
    double seconds;    /* at the last keyframe */
    Flight *flights;   /* for each leg; zero for one that is drawn exactly */
    int width, height; /* of a plate without its margins */
    Rung rungs[2];     /* by the parity of their level */
};

/* Finds the legs that gain. Returns their frames for each frame's area of plates, or 0. */
static double choose_flights(Ladder *ladder, const Scene *scene, int64_t frames)
{
    const Keyframe *keys = motion_keyframes(film_motion(ladder->film))->keys;
    const double passes = scene->repeat == REPEAT_PING_PONG ? 2 : 1;
    double served = 0, plates = 0;
    for (int leg = 0; leg < ladder->legs; leg++) {
        const double own =
            (double)frames * (keys[leg + 1].seconds - keys[leg].seconds) / ladder->seconds;
        Flight flight;
        if (!flight_init(&flight, &keys[leg], own))
            continue;
        const Complex reach = flight_reach(&flight, 0);
        const double area = reach.re * reach.im;
        if ((flight.steps - 1) * area > own)
            continue;
        ladder->flights[leg] = flight;
        served += own / passes;
        plates += flight.steps * area + 1;
    }
    return plates > 0 ? served / plates : 0;
}

Ladder *ladder_new(Backend *backend, Film *film, const Scene *scene, int64_t frames, Error *error)
{
    const Keyframes *list = motion_keyframes(film_motion(film));
    if (scene->path || list->count < 2) {
        error_set(error, ERROR_INPUT, "--fast needs --zoom-to or --keyframes, and no path");
        return NULL;
    }
    Ladder *ladder = allocate(1, sizeof *ladder);
    *ladder = (Ladder){backend, film, list->count - 1, list->keys[list->count - 1].seconds,
                       .flights = allocate((size_t)list->count, sizeof(Flight))};
    for (int i = 0; i < COUNT_OF(ladder->rungs); i++)
        scene_init(&ladder->rungs[i].view);
    const double gain = choose_flights(ladder, scene, frames);
    const double scale = fmin(fmax(sqrt(gain / saving), 1), finest);
    ladder->width = (int)lround(scene->width * scale);
    ladder->height = (int)lround(scene->height * scale);
    if (gain > 0)
        return ladder;
    error_set(error, ERROR_INPUT,
              "--fast cannot help: the %" PRId64 " frames share no pixels, as the view moves too "
              "far between them or the fractal itself changes",
              frames);
    ladder_free(ladder);
    return NULL;
}

void ladder_free(Ladder *ladder)
{
    if (!ladder)
        return;
    for (int i = 0; i < COUNT_OF(ladder->rungs); i++) {
        plate_free(ladder->rungs[i].plate);
        scene_free(&ladder->rungs[i].view);
        image_free(&ladder->rungs[i].image);
    }
    free(ladder->flights);
    free(ladder);
}

static const Flight *flight_at(const Ladder *ladder, double share)
{
    return &ladder->flights[motion_leg_at(film_motion(ladder->film), share)];
}

bool ladder_serves(const Ladder *ladder, double share)
{
    return flight_at(ladder, share)->steps > 0;
}

/* Margins are whole pixels, so two legs' plates have the same samples at the keyframe between. */
static double with_margins(int side, double reach)
{
    return side + 2 * ceil(side * (reach - 1) / 2 - 1e-6);
}

static bool widen_view(const Ladder *ladder, Scene *view, Complex reach, Error *error)
{
    const double width = with_margins(ladder->width, reach.re),
                 height = with_margins(ladder->height, reach.im);
    const int most = (int)fmin(ladder->backend->max_side, SCENE_MAX_SIDE);
    if (width > most || height > most)
        return fail_input(error,
                          "--fast needs pictures of %.0fx%.0f; this back end holds %d a side",
                          width, height, most);
    /* The frame keeps its rectangle of the plane, though rounding has changed its shape a little.
     */
    const double aspect = view->aspect > 0 ? view->aspect : (double)view->width / view->height;
    view->aspect = aspect * (width / ladder->width) / (height / ladder->height);
    if (height > ladder->height)
        decimal_scale(&view->radius, height / ladder->height);
    view->width = (int)width;
    view->height = (int)height;
    return true;
}

static bool fit_image(Rung *rung, PixelFormat format, Error *error)
{
    Image *image = &rung->image;
    if (image->width == rung->view.width && image->height == rung->view.height &&
        image->format == format && image->pixels)
        return true;
    image_free(image);
    return image_init(image, rung->view.width, rung->view.height, format, error);
}

static bool reach_level(Ladder *ladder, const Flight *flight, int level, Control *control,
                        Error *error)
{
    Rung *rung = &ladder->rungs[level % 2];
    if (plate_is_usable(rung->plate) && rung->flight == flight && rung->level == level)
        return true;
    plate_free(rung->plate);
    rung->plate = NULL;
    rung->flight = flight;
    rung->level = level;
    const double part = tween_share_at(flight_way(flight, level));
    const double seconds = flight->from[0].seconds * (1 - part) + flight->from[1].seconds * part;
    Shot shot;
    if (!film_shot(ladder->film, seconds / ladder->seconds, &shot, control, error))
        return false;
    if (widen_view(ladder, &shot.scene, flight_reach(flight, level), error)) {
        scene_copy(&rung->view, &shot.scene);
        rung->plate = plate_new(ladder->backend, ladder->film, &shot, control, error);
    }
    scene_free(&shot.scene);
    return rung->plate != NULL;
}

bool ladder_draw(Ladder *ladder, const Shot *shot, const Image *image, Control *control,
                 Error *error)
{
    const Flight *flight = flight_at(ladder, shot->share);
    const double start = flight->from[0].seconds, end = flight->from[1].seconds;
    const double part = (shot->share * ladder->seconds - start) / (end - start);
    const double depth = flight_level(flight, tween_ease(part));
    const int outer = (int)fmin(depth, flight->steps - 1);
    if (!reach_level(ladder, flight, outer, control, error) ||
        !reach_level(ladder, flight, outer + 1, control, error))
        return false;
    const Coloring *coloring = plate_coloring(ladder->rungs[0].plate, shot, error);
    const PixelFormat format = image->format == PIXELS_RGB16 ? PIXELS_RGB16 : PIXELS_RGBA8;
    Layer layers[2];
    for (int i = 0; i < COUNT_OF(layers); i++) {
        Rung *rung = &ladder->rungs[(outer + i) % 2];
        if (!coloring || !fit_image(rung, format, error) ||
            !plate_color(rung->plate, coloring, &rung->image, error))
            return false;
        layers[i] = layer_between(&shot->scene, &rung->view);
        layers[i].image = &rung->image;
    }
    compose_layers(ladder->backend->pool, &layers[0], &layers[1],
                   fmin((depth - outer) / fade_in, 1), image);
    return true;
}
