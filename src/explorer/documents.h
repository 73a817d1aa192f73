/* Getting scenes and pictures in and out, and other work done by tasks. Each tells the user. */
#pragma once

#include "explorer/state.h"

/* The picture on show or its scene, under the name in the panel; or under a typed path. */
void save_picture(Explorer *explorer);
bool save_as(Explorer *explorer, const char *name, Error *error);

/*
 * With the size, samples and file name of the panel. A film is of the scene's animation. For a
 * shape other than the window's, the first call only shows its frame.
 */
void export_picture(Explorer *explorer);
void export_film(Explorer *explorer);

/* The part of the window that an export of this size shows. */
Rect export_frame(const Explorer *explorer, int width, int height);

void copy_scene(Explorer *explorer);
void paste_scene(Explorer *explorer);

/* A scene, a palette or a path. */
bool open_path(Explorer *explorer, const char *path, Error *error);
void open_preset(Explorer *explorer, int index);

/* With the name in the panel, or else the fractal's. */
void add_bookmark(Explorer *explorer);
void open_bookmark(Explorer *explorer, const char *name);
void remove_bookmark(Explorer *explorer, int index);
void restore_bookmark(Explorer *explorer, int index);

/* False unless deleting a bookmark was the last thing done. */
bool restore_last_removed(Explorer *explorer);

void locate_nearest(Explorer *explorer);

/* Acts on the tasks that are done. True if there were any. */
bool tasks_collect(Explorer *explorer);
