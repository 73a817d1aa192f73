/* A reset of the GPU takes every GL context with it, the window's too. */
#pragma once

#include "explorer/state.h"

/*
 * If there has been one: opens the window anew, draws on, and tells the user. After a second it is
 * the cpu that draws. If no window opens, the explorer ends.
 */
void survive_reset(Explorer *explorer);
