/* Work that outlasts a frame, each piece on a thread of its own: saving, exporting and locating. */
#pragma once

#include <pthread.h>

#include "base/buffer.h"
#include "explorer/paint/device.h"

typedef enum TaskKind {
    TASK_SAVE,    /* writes `image`, or the scene if the path is for one */
    TASK_PICTURE, /* renders the scene */
    TASK_FILM,
    TASK_LOCATE, /* moves the scene to the nearest miniature set */
} TaskKind;

typedef struct Task {
    /* The task owns these from its start. */
    TaskKind kind;
    Scene scene;
    char *path; /* from claim_path, or NULL; the file is removed if the task fails */
    Image image;
    Device device;
    PlanOptions plan;
    double fps;
    bool brief; /* quitting waits for it */

    Control control;
    pthread_t thread;
    bool threaded;
    atomic_bool done;

    /* Once it is done. */
    bool ok;
    Error error;
    Buffer warnings;
    int period; /* of the miniature, and its size */
    Decimal size;
} Task;

/* Copies the description. GLFW's wait for events ends when the task does. */
Task *task_start(const Task *description);

/* Waits for a task that is brief, and cancels any other. */
void task_free(Task *task);
