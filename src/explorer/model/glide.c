#include "explorer/model/glide.h"

/* Each of these seconds leaves 1/e of the way to go. */
static const double TIME_CONSTANT = 0.075;

/* The same for the speed of flight, which ends below the least. */
static const double INERTIA_SECONDS = 0.22, LEAST_SPEED = 0.015;

static const double LEVEL_SNAP = 5e-4, ANGLE_SNAP = 0.02, DECADES_AHEAD = 0.125;

/* A wider view shows the set as less than a pixel. */
static const double LOG10_WIDEST = 6;

void glide_reset(Glide *glide)
{
    decimal_free(&glide->base);
    *glide = (Glide){0};
}

void glide_zoom(Glide *glide, const Scene *scene, double decades, Point anchor)
{
    if (decimal_sign(&glide->base) == 0)
        decimal_copy(&glide->base, &scene->radius);
    const double goal = glide->level_goal + decades;
    if (goal < fmin(0, decimal_log2(&glide->base) * log10(2) - LOG10_WIDEST))
        return;
    glide->level_goal = goal;
    glide->anchor = anchor;
}

void glide_fly(Glide *glide, double thrust, Point anchor)
{
    glide->thrust = thrust;
    glide->anchor = anchor;
}

void glide_pan(Glide *glide, double dx, double dy)
{
    glide->pan.x += round(dx);
    glide->pan.y += round(dy);
}

void glide_turn(Glide *glide, const Scene *scene, double degrees)
{
    glide->angle_goal = (glide->turning ? glide->angle_goal : scene->rotate) + degrees;
    glide->turning = true;
}

bool glide_active(const Glide *glide)
{
    return glide->level != glide->level_goal || glide->pan.x != 0 || glide->pan.y != 0 ||
           glide->turning || glide->speed != 0 || glide->thrust != 0;
}

static double approach(double value, double goal, double share, double snap)
{
    const double next = value + (goal - value) * share;
    return fabs(goal - next) < snap ? goal : next;
}

static void zoom_to_level(const Glide *glide, Scene *scene, double level)
{
    Decimal radius = {0};
    radius_scale(&radius, &glide->base, -level);
    view_zoom(scene, &radius, glide->anchor);
    decimal_free(&radius);
}

/* Whole pixels, so that the samples already computed stay on the grid. */
static double take_pixels(double *left, double share)
{
    const double pixels = copysign(ceil(fabs(*left) * share), *left);
    *left -= pixels;
    return pixels;
}

static void fly(Glide *glide, Scene *scene, double seconds)
{
    if (isinf(seconds))
        glide->thrust = 0;
    glide->speed += (glide->thrust - glide->speed) * (1 - exp(-seconds / INERTIA_SECONDS));
    if (glide->thrust == 0 && fabs(glide->speed) < LEAST_SPEED)
        glide->speed = 0;
    if (glide->speed == 0 || seconds == 0)
        return;
    const double behind = glide->level_goal - glide->level;
    glide_zoom(glide, scene, glide->speed * fmin(seconds, 0.25), glide->anchor);
    glide->level = glide->level_goal - behind;
    zoom_to_level(glide, scene, glide->level);
}

void glide_advance(Glide *glide, Scene *scene, double seconds)
{
    fly(glide, scene, seconds);
    const double share = 1 - exp(-seconds / TIME_CONSTANT);
    if (glide->level != glide->level_goal) {
        glide->level = approach(glide->level, glide->level_goal, share, LEVEL_SNAP);
        zoom_to_level(glide, scene, glide->level);
    }
    if (glide->pan.x != 0 || glide->pan.y != 0) {
        const double dx = take_pixels(&glide->pan.x, share);
        view_pan(scene, dx, take_pixels(&glide->pan.y, share));
    }
    if (glide->turning) {
        const double angle = approach(scene->rotate, glide->angle_goal, share, ANGLE_SNAP);
        const double turns = 360 * round(angle / 360);
        glide->turning = angle != glide->angle_goal;
        glide->angle_goal -= turns;
        scene->rotate = angle - turns;
    }
}

void glide_look_ahead(const Glide *glide, Scene *scene)
{
    const double back = glide->level - glide->level_goal - glide->speed * TIME_CONSTANT;
    if (back > 0 && decimal_sign(&glide->base) != 0)
        zoom_to_level(glide, scene, glide->level - fmin(back, DECADES_AHEAD));
}
