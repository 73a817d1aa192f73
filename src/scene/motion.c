#include "scene/motion.h"

#include <stdlib.h>

#include "base/memory.h"
#include "number/spelling.h"
#include "scene/function.h"
#include "scene/keyframes.h"
#include "scene/palette.h"
#include "scene/tween.h"

struct Motion {
    Keyframes list; /* scenes without motion; a zoom is two of them */
    Path *path;
    PathTarget target;
    bool ends_meet;
    double cycle;
};

bool scene_moves(const Scene *scene)
{
    return scene->path || scene->keyframes || decimal_sign(&scene->zoom_to) != 0 ||
           scene->cycle != 0;
}

PathTarget path_target(const Scene *scene)
{
    Error unused;
    Expr *function = scene_parse(scene, &unused);
    const int count = function ? function->parameter_count : 0;
    const bool uses_c =
        function && expr_uses(function) & USES_C && scene->fractal != FRACTAL_MANDELBROT;
    const char *name = scene->moves                       ? scene->moves
                       : uses_c                           ? "c"
                       : scene->fractal == FRACTAL_NEWTON ? "omega"
                       : count > 0                        ? function->parameters[0].name
                                                          : "c";
    PathTarget target = {0};
    for (int k = 0; k < EXPR_MAX_NAME && name[k]; k++)
        target.name[k] = lower_case(name[k]);
    for (int k = 0; k < count; k++)
        target.parameter |= same_word(function->parameters[k].name, name);
    expr_free(function);
    return target;
}

static bool is_omega(const PathTarget *target)
{
    return !target->parameter && same_word(target->name, "omega");
}

bool path_moves_omega(const Scene *scene)
{
    if (scene->fractal != FRACTAL_NEWTON)
        return false;
    const PathTarget target = path_target(scene);
    return is_omega(&target);
}

Complex path_anchor(const Scene *scene)
{
    const PathTarget target = path_target(scene);
    DecimalComplex value = {0};
    if (!target.parameter || !scene_get_parameter(scene, target.name, &value))
        decimal_complex_copy(&value, is_omega(&target) ? &scene->omega : &scene->c);
    const Complex anchor = decimal_complex_to_complex(&value);
    decimal_complex_free(&value);
    return anchor;
}

static void move_target(Scene *scene, const PathTarget *target, Complex point)
{
    DecimalComplex value = {0};
    decimal_complex_from_complex(&value, point);
    if (target->parameter)
        scene_set_parameter(scene, target->name, &value);
    else
        decimal_complex_copy(is_omega(target) ? &scene->omega : &scene->c, &value);
    decimal_complex_free(&value);
}

static void hold_still(Scene *scene)
{
    static const char *const cleared[][2] = {
        {"path", "none"}, {"keyframes", "none"}, {"zoom-to", "none"}, {"zoom-center", "auto"},
        {"cycle", "0"},   {"time", "0"},         {"moves", "auto"}};
    Error error;
    for (int i = 0; i < COUNT_OF(cleared); i++)
        scene_set(scene, cleared[i][0], cleared[i][1], &error);
}

static bool list_keyframes(Keyframes *list, const Scene *scene, Error *error)
{
    keyframes_add(list, 0, scene);
    hold_still(&list->keys[0].scene);
    if (decimal_sign(&scene->zoom_to) == 0)
        return !scene->keyframes || keyframes_parse(list, scene->keyframes, error);
    if (scene->keyframes)
        return fail_input(error,
                          "zoom-to and keyframes exclude each other: give a keyframe a radius");
    keyframes_add(list, 1, &list->keys[0].scene);
    decimal_copy(&list->keys[1].scene.radius, &scene->zoom_to);
    decimal_complex_copy(&list->keys[1].scene.center, scene_zoom_center(scene));
    return true;
}

static void drop_whole_turns(double *value, double start, double turn)
{
    if (fabs(remainder(*value - start, turn)) < 1e-9)
        *value = start;
}

static bool do_ends_meet(const Motion *motion)
{
    const Scene *first = &motion->list.keys[0].scene;
    Scene last;
    scene_clone(&last, &motion->list.keys[motion->list.count - 1].scene);
    last.color_offset += motion->cycle;
    drop_whole_turns(&last.color_offset, first->color_offset, 1);
    drop_whole_turns(&last.rotate, first->rotate, 360);
    drop_whole_turns(&last.stretch_angle, first->stretch_angle, 180);
    drop_whole_turns(&last.light, first->light, 360);
    if (palette_same(first->palette, last.palette)) {
        free(last.palette);
        last.palette = duplicate(first->palette);
    }
    const bool same = scene_equal(first, &last);
    scene_free(&last);
    return same && (!motion->path || path_is_closed(motion->path));
}

Motion *motion_new(const Scene *scene, Error *error)
{
    Motion *motion = allocate(1, sizeof *motion);
    motion->cycle = scene->cycle;
    motion->target = path_target(scene);
    bool ok = list_keyframes(&motion->list, scene, error);
    if (ok && scene->path) {
        motion->path = path_parse(scene->path, path_anchor(scene), error);
        ok = motion->path != NULL;
    }
    if (!ok) {
        motion_free(motion);
        return NULL;
    }
    motion->ends_meet = do_ends_meet(motion);
    return motion;
}

void motion_free(Motion *motion)
{
    if (!motion)
        return;
    path_free(motion->path);
    keyframes_free(&motion->list);
    free(motion);
}

const Path *motion_path(const Motion *motion)
{
    return motion->path;
}

bool motion_closes(const Motion *motion)
{
    return motion->list.keys[0].scene.repeat == REPEAT_PING_PONG || motion->ends_meet;
}

double motion_share(const Motion *motion, double seconds)
{
    const Scene *scene = &motion->list.keys[0].scene;
    const double rounds = seconds / scene->duration, share = rounds - floor(rounds);
    if (scene->repeat == REPEAT_ONCE)
        return fmin(fmax(rounds, 0), 1);
    if (scene->repeat == REPEAT_PING_PONG)
        return 2 * fmin(share, 1 - share);
    /* A loop that jumps back shows its end first, so that a still can be taken there. */
    return share == 0 && rounds > 0 && !motion->ends_meet ? 1 : share;
}

static double last_time(const Motion *motion)
{
    return motion->list.keys[motion->list.count - 1].seconds;
}

int motion_leg_at(const Motion *motion, double share)
{
    const Keyframe *keys = motion->list.keys;
    int leg = 0;
    while (leg + 2 < motion->list.count && keys[leg + 1].seconds <= share * last_time(motion))
        leg++;
    return leg;
}

/* The keyframe that begins that leg. */
static const Keyframe *leg_at(const Motion *motion, double share)
{
    return &motion->list.keys[motion_leg_at(motion, share)];
}

void motion_scene_at_share(const Motion *motion, double share, Scene *still)
{
    if (motion_legs(motion) > 0) {
        const Keyframe *from = leg_at(motion, share), *to = from + 1;
        const double part =
            (share * last_time(motion) - from->seconds) / (to->seconds - from->seconds);
        tween_scene(still, &from->scene, &to->scene, tween_ease(part));
    } else {
        scene_copy(still, &motion->list.keys[0].scene);
    }
    if (motion->path)
        move_target(still, &motion->target, path_point(motion->path, share));
    if (motion->cycle != 0)
        still->color_offset = fmod(still->color_offset + motion->cycle * share, 1);
}

void motion_scene_at(const Motion *motion, double seconds, Scene *still)
{
    motion_scene_at_share(motion, motion_share(motion, seconds), still);
}

bool motion_only_cycles(const Motion *motion)
{
    return !motion->path && motion_legs(motion) == 0;
}

/* Negative where the leg zooms in. */
static double leg_doublings(const Keyframe *from)
{
    return decimal_log2(&from[1].scene.radius) - decimal_log2(&from[0].scene.radius);
}

double motion_doublings(const Motion *motion)
{
    double sum = 0;
    for (int leg = 0; leg < motion_legs(motion); leg++)
        sum += fabs(leg_doublings(&motion->list.keys[leg]));
    return sum;
}

int motion_legs(const Motion *motion)
{
    return motion->list.count - 1;
}

const Keyframes *motion_keyframes(const Motion *motion)
{
    return &motion->list;
}

double motion_deepest_share(const Motion *motion, double share)
{
    if (motion_legs(motion) == 0)
        return 0;
    const Keyframe *from = leg_at(motion, share);
    return from[leg_doublings(from) < 0 ? 1 : 0].seconds / last_time(motion);
}
