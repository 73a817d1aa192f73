/* What the versions of stored scenes differ in. */
#pragma once

#include "scene/scene.h"

/* A default of version 1 that has changed since. */
typedef struct OldDefault {
    const char *option, *value;
    bool (*matters)(const Scene *scene); /* the scene has the new one, and may look different */
} OldDefault;

/* Ends with an entry that has no option. */
extern const OldDefault old_defaults[];

/* The earliest version in which the scene means what it does now. */
int scene_version(const Scene *scene);
