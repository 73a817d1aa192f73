/* The map that a scene iterates: its function, or a root finder's map of that. */
#pragma once

#include "formula/expr.h"
#include "scene/scene.h"

/* As scene_parse. Where scene_is_newton, it is the function itself: back ends take that step. */
Expr *scene_map(const Scene *scene, Error *error);
