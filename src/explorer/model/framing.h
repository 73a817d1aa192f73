/* Showing a whole fractal in a window of any shape, clear of the panel. */
#pragma once

#include "scene/scene.h"

/* scene_home, but fitted to what lies right of `hidden` pixels; a flipped view stays flipped. */
void view_home(Scene *scene, double hidden);
