/* What is drawn over the picture. Each runs once a frame, and has a file of its name. */
#pragma once

#include "explorer/state.h"

void panel_show(Explorer *explorer);
void marks_show(Explorer *explorer);    /* in the plane */
void overlays_show(Explorer *explorer); /* the status and notices */
void help_show(Explorer *explorer);
void gallery_show(Explorer *explorer);
void files_show(Explorer *explorer);

/* These stack a window on the bottom right corner, and return the top of the stack. */
float timeline_show(Explorer *explorer, float bottom);
float editor_show(Explorer *explorer, float bottom);

/* The panel's section with every option of the scene. */
void options_show(Explorer *explorer);
