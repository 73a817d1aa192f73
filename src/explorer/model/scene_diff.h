/* How two scenes differ, which decides what work can be kept. */
#pragma once

#include "scene/scene.h"

/* Copies the options that change colors without changing what is iterated. */
void colors_copy(Scene *to, const Scene *from);

/* Whether iterating them gives the same field. */
bool same_field(const Scene *a, const Scene *b);

/* Whether they differ at most in their colors and their centers. */
bool same_but_center(const Scene *a, const Scene *b);

/* Whether they differ at most in their views. */
bool same_but_view(const Scene *a, const Scene *b);

/* Whether they differ at most in their views and their colors. */
bool same_subject(const Scene *a, const Scene *b);
