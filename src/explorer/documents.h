/* Getting scenes and pictures in and out, and other work done by tasks. Each tells the user. */
#pragma once

#include "explorer/state.h"

/* The picture on show, as a new PNG in the current folder. */
void save_picture(Explorer *explorer);

/* With the size, samples and file name of the panel. A film is of the scene's animation. */
void export_picture(Explorer *explorer);
void export_film(Explorer *explorer);

void copy_scene(Explorer *explorer);
void paste_scene(Explorer *explorer);

/* A scene, a palette or a path. */
void open_file(Explorer *explorer, const char *path);

/* With the name in the panel, or else the fractal's. */
void add_bookmark(Explorer *explorer);
void open_bookmark(Explorer *explorer, const char *name);
void remove_bookmark(Explorer *explorer, const char *name);

void locate_nearest(Explorer *explorer);

/* Acts on the tasks that are done. True if there were any. */
bool tasks_collect(Explorer *explorer);
