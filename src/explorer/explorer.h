/* The window. All of it runs on the program's main thread, as GLFW demands. */
#pragma once

#include "backend/backend.h"

typedef struct ExplorerOptions {
    BackendOptions backend;
    PlanOptions plan;
    bool fullscreen;
    bool exact_size; /* the window takes the scene's size in pixels, if the desktop has room */
    bool remembers;  /* the scene, its history and the settings are kept from run to run */
} ExplorerOptions;

typedef struct Explorer Explorer;

Explorer *explorer_open(const Scene *scene, const ExplorerOptions *options, Error *error);
void explorer_close(Explorer *explorer);

/* Waits until there is something new to show, and shows it. False when the explorer has ended. */
bool explorer_step(Explorer *explorer);

/* Opens the window, and returns when it has been closed. */
bool explorer_run(const Scene *scene, const ExplorerOptions *options, Error *error);
