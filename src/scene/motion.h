/* An animation is a function from time to scene: the same one live and exported. */
#pragma once

#include "formula/expr.h"
#include "scene/keyframes.h"
#include "scene/path.h"
#include "scene/scene.h"

typedef struct Motion Motion;

bool scene_moves(const Scene *scene);

/* What a path moves: c, omega or a parameter of the function. */
typedef struct PathTarget {
    char name[EXPR_MAX_NAME + 1];
    bool parameter;
} PathTarget;

/*
 * That which the option `moves` names. Else c, where the scene has a use for that option; else
 * omega for Newton; else the function's first parameter.
 */
PathTarget path_target(const Scene *scene);
bool path_moves_omega(const Scene *scene);

/* The value that the scene gives to what its path moves. */
Complex path_anchor(const Scene *scene);

/* Copies the scene, and measures its path once. */
Motion *motion_new(const Scene *scene, Error *error);
void motion_free(Motion *motion);

/* NULL where the scene has no path. */
const Path *motion_path(const Motion *motion);

/* How far along, 0 to 1, it is after `seconds`. Ping-pong goes there and back in one duration. */
double motion_share(const Motion *motion, double seconds);

/* Whether the scene after one duration is the first again, so that a film leaves it out. */
bool motion_closes(const Motion *motion);

/* Into how many equal parts so many frames divide the duration. */
static inline int64_t motion_intervals(const Motion *motion, int64_t frames)
{
    return frames - (motion_closes(motion) || frames == 1 ? 0 : 1);
}

/* Replaces the initialized `still` with the scene at that time, which does not move. */
void motion_scene_at(const Motion *motion, double seconds, Scene *still);
void motion_scene_at_share(const Motion *motion, double share, Scene *still);

/* Whether only the colors change, so that every frame has the same field. */
bool motion_only_cycles(const Motion *motion);

/* How often the radius halves or doubles, and how many keyframes are reached, in all. */
double motion_doublings(const Motion *motion);
int motion_legs(const Motion *motion);

/* The scenes at the ends of the legs. The last one's time stands for the share 1. */
const Keyframes *motion_keyframes(const Motion *motion);

/* The leg, from 0, that holds `share`. There must be one. */
int motion_leg_at(const Motion *motion, double share);

/* The share at which the zoom that passes through `share` is deepest. */
double motion_deepest_share(const Motion *motion, double share);
