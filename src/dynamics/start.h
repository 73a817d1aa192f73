/* The critical point at which the parameter plane starts, unless the scene says otherwise. */
#pragma once

#include "scene/scene.h"

enum { START_NOTE_SIZE = 200 };

/*
 * Gives an automatic start its value, right to `bits`, and says in `note` which it is unless there
 * is nothing to tell. Any other scene is left alone.
 */
bool start_choose(Scene *scene, long bits, char note[START_NOTE_SIZE], Error *error);
