/* Keyframes as a user gives them, where "SECONDS: SCENE" may name a preset or a file. */
#pragma once

#include "io/load.h"
#include "scene/keyframes.h"

/*
 * Sets the option `keyframes`, with each named scene spelled out so that the scene needs no other
 * file. The last time becomes the duration, unless that was given.
 */
bool load_keyframes(Scene *scene, const char *value, const LoadOptions *options, Error *error);

/* The value of the option that leads from the first of these scenes through the others, to free. */
char *keyframes_text(const Keyframes *list);
