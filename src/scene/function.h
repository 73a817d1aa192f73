/* A scene's function as a tree, and the values of its parameters. */
#pragma once

#include "formula/expr.h"
#include "scene/scene.h"

/* With the scene's start and settings. Expr.parameters lists the parameters, with their values. */
Expr *scene_parse(const Scene *scene, Error *error);

/* The same with the variables `outside` and `inside`; and whether the coloring shows either. */
Expr *scene_parse_shown(const Scene *scene, Error *error);
bool scene_shows_values(const Scene *scene);

/* Only what the function means: its text, its start and its settings. */
bool scene_same_function(const Scene *a, const Scene *b);
void scene_copy_function(Scene *to, const Scene *from);

/* The value that is set, or else the function's own. False where it has no such parameter. */
bool scene_get_parameter(const Scene *scene, const char *name, DecimalComplex *value);

/* The name is as in Expr.parameters. Without a value, the function's own holds again. */
void scene_set_parameter(Scene *scene, const char *name, const DecimalComplex *value);

/* Forgets the settings of parameters that `earlier` had, and the scene's function has not. */
void scene_drop_parameters(Scene *scene, const Scene *earlier);

/* Refuses a name without a value, and a value without a use. */
bool scene_check_function(const Scene *scene, Error *error);
