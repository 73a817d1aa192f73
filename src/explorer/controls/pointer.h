/* The mouse over the picture and the inset. */
#pragma once

#include "explorer/state.h"

void pointer_handle(Explorer *explorer, const Event *event);

/* Once a frame. */
void pointer_update(Explorer *explorer);

/* The roots that can be dragged, and how many. */
int shown_roots(const Explorer *explorer, const Complex **roots);
