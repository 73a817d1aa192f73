/* Scenes that the user keeps by name: each is NAME.fatou in a folder of $XDG_DATA_HOME/fatou. */
#pragma once

#include "scene/scene.h"

typedef struct Kept {
    char *name;
    char *removed_to; /* the file that a removed one waits in, or NULL */
} Kept;

/* Start from the folder and zeros. */
typedef struct Shelf {
    const char *folder; /* such as "bookmarks" */
    int count;
    Kept *items; /* by name; those removed keep their places until the next reading */
} Shelf;

void shelf_read(Shelf *shelf);
void shelf_free(Shelf *shelf);

/* A name that is taken gets a number. The shelf is read again. */
bool shelf_add(Shelf *shelf, const char *name, const Scene *scene, Error *error);
bool shelf_load(const Shelf *shelf, const char *name, Scene *scene, Error *error);

/* Moves the file to the folder `deleted` within, and back. */
bool shelf_remove(Shelf *shelf, int index, Error *error);
bool shelf_restore(Shelf *shelf, int index, Error *error);
