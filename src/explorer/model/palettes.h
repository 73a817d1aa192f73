/* The palettes to choose from: the built-in ones, and then the user's own. Start from {0}. */
#pragma once

#include "scene/scene.h"

typedef struct NamedPalette {
    char *name, *text;
} NamedPalette;

typedef struct Palettes {
    int count;
    NamedPalette *entries;
} Palettes;

void palettes_read(Palettes *palettes);
void palettes_free(Palettes *palettes);

/* The index of the scene's, or -1. */
int palettes_find(const Palettes *palettes, const Scene *scene);

/* Keeps the scene's palette as one of the user's own. */
bool palettes_add(Palettes *palettes, const char *name, const Scene *scene, Error *error);
