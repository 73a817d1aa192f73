#include "film/ladder.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "film/compose.h"
#include "film/plate.h"
#include "scene/tween.h"
#include "scene/view.h"

static const double saving = 8; /* plates hold about this many times fewer pixels than frames */
static const double finest = 2; /* with twice the frame's resolution, no plate is ever enlarged */
static const double fade_in = 0.4; /* of a doubling: how long a new plate takes to appear */

typedef struct Rung {
    int level; /* 0 is the widest view */
    Plate *plate;
    Image image;
} Rung;

struct Ladder {
    Backend *backend;
    Film *film;
    int steps;        /* between the widest level and the deepest */
    double doublings; /* over all steps */
    bool inward;
    double fixed_x, fixed_y; /* the pixel that shows the same point in every frame */
    Rung rungs[2];           /* by the parity of their level */
};

/* The deep end's center is at `fixed + (middle - fixed) * shrink` in the widest view. */
static void find_fixed_pixel(Ladder *ladder, const Scene *scene)
{
    Scene first, last;
    scene_init(&first);
    scene_init(&last);
    motion_scene_at_share(film_motion(ladder->film), 0, &first);
    motion_scene_at_share(film_motion(ladder->film), 1, &last);
    ladder->inward = decimal_log2(&last.radius) < decimal_log2(&first.radius);
    const Scene *wide = ladder->inward ? &first : &last, *deep = ladder->inward ? &last : &first;
    mpc_t target;
    mpc_init2(target, view_bits(deep));
    decimal_complex_to_mpc(target, &deep->center);
    double x, y;
    view_pixel(wide, target, &x, &y);
    const double shrink = exp2(-ladder->doublings);
    ladder->fixed_x = (x - shrink * scene->width / 2) / (1 - shrink);
    ladder->fixed_y = (y - shrink * scene->height / 2) / (1 - shrink);
    mpc_clear(target);
    scene_free(&first);
    scene_free(&last);
}

static bool measure_zoom(Ladder *ladder, const Scene *scene, int64_t frames, Error *error)
{
    ladder->doublings = motion_doublings(film_motion(ladder->film));
    if (scene->path || scene->keyframes || ladder->doublings == 0)
        return fail_input(error, "--fast needs --zoom-to another radius, and no path or keyframes");
    if (ladder->doublings > (double)frames)
        return fail_input(error,
                          "--fast cannot help: %" PRId64 " frames over %.0f doublings share "
                          "no pixels",
                          frames, ladder->doublings);
    ladder->steps = (int)ceil(ladder->doublings);
    find_fixed_pixel(ladder, scene);
    return (ladder->fixed_x >= 0 && ladder->fixed_x <= scene->width && ladder->fixed_y >= 0 &&
            ladder->fixed_y <= scene->height) ||
           fail_input(error, "--fast needs the zoom's closest view to lie within its widest");
}

static bool make_images(Ladder *ladder, const Scene *scene, int64_t frames, Error *error)
{
    const double passes = scene->repeat == REPEAT_PING_PONG ? 2 : 1;
    const double affordable = sqrt((double)frames / passes / (ladder->steps + 1) / saving);
    const double scale = fmin(fmax(affordable, 1), finest);
    const int width = (int)lround(scene->width * scale),
              height = (int)lround(scene->height * scale);
    const int most = (int)fmin(ladder->backend->max_side, SCENE_MAX_SIDE);
    if (width > most || height > most)
        return fail_input(error, "--fast needs pictures of %dx%d; this back end holds %d a side",
                          width, height, most);
    return image_init(&ladder->rungs[0].image, width, height, PIXELS_RGBA8, error) &&
           image_init(&ladder->rungs[1].image, width, height, PIXELS_RGBA8, error);
}

Ladder *ladder_new(Backend *backend, Film *film, const Scene *scene, int64_t frames, Error *error)
{
    Ladder *ladder = allocate(1, sizeof *ladder);
    ladder->backend = backend;
    ladder->film = film;
    if (measure_zoom(ladder, scene, frames, error) && make_images(ladder, scene, frames, error))
        return ladder;
    ladder_free(ladder);
    return NULL;
}

void ladder_free(Ladder *ladder)
{
    if (!ladder)
        return;
    for (int i = 0; i < COUNT_OF(ladder->rungs); i++) {
        plate_free(ladder->rungs[i].plate);
        image_free(&ladder->rungs[i].image);
    }
    free(ladder);
}

static bool reach_level(Ladder *ladder, int level, Control *control, Error *error)
{
    Rung *rung = &ladder->rungs[level % 2];
    if (plate_is_usable(rung->plate) && rung->level == level)
        return true;
    plate_free(rung->plate);
    rung->plate = NULL;
    const double way = (double)(ladder->inward ? level : ladder->steps - level) / ladder->steps;
    Shot shot;
    if (!film_shot(ladder->film, tween_share_at(way), &shot, control, error))
        return false;
    /* The same rectangle of the plane, though rounding has changed the picture's shape a little. */
    if (shot.scene.aspect == 0)
        shot.scene.aspect = (double)shot.scene.width / shot.scene.height;
    shot.scene.width = rung->image.width;
    shot.scene.height = rung->image.height;
    rung->level = level;
    rung->plate = plate_new(ladder->backend, ladder->film, &shot, control, error);
    scene_free(&shot.scene);
    return rung->plate != NULL;
}

bool ladder_draw(Ladder *ladder, const Shot *shot, const Image *image, Control *control,
                 Error *error)
{
    const double way = tween_ease(shot->share);
    const double depth = (ladder->inward ? way : 1 - way) * ladder->steps;
    const int outer = (int)fmin(depth, ladder->steps - 1);
    if (!reach_level(ladder, outer, control, error) ||
        !reach_level(ladder, outer + 1, control, error))
        return false;
    const Coloring *coloring = plate_coloring(ladder->rungs[0].plate, shot, error);
    Layer layers[2];
    for (int i = 0; i < COUNT_OF(layers); i++) {
        const int level = outer + i;
        const Rung *rung = &ladder->rungs[level % 2];
        if (!coloring || !plate_color(rung->plate, coloring, &rung->image, error))
            return false;
        const double scale = exp2((depth - level) * ladder->doublings / ladder->steps);
        layers[i] = (Layer){&rung->image, ladder->fixed_x * (1 - scale),
                            ladder->fixed_y * (1 - scale), scale};
    }
    compose_layers(ladder->backend->pool, &layers[0], &layers[1],
                   fmin((depth - outer) / fade_in, 1), image);
    return true;
}
