/* From keys to actions. */
#pragma once

#include "explorer/state.h"

void keys_handle(Explorer *explorer, const Event *event);

/* Once a frame, for the keys that are down. */
void keys_hold(Explorer *explorer);
