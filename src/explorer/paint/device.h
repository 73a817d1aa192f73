/* A back end for a thread that works beside the window. */
#pragma once

#include "backend/backend.h"

typedef struct Device {
    BackendOptions options;
    struct GLFWwindow *context;  /* for the gpu: hidden, and sharing textures with the window */
    struct GLFWwindow *compiler; /* optional: another such, to compile shaders on */
} Device;

/*
 * Opens it on the calling thread, and lowers the priority of that thread and the back end's by
 * `niceness`, so that the window comes first when processors are short.
 */
Backend *device_open(const Device *device, int niceness, Error *error);

/* On the same thread. Accepts a NULL back end. */
void device_close(const Device *device, Backend *backend);

/* Destroys its contexts, on the window's thread, unless an abandoned thread may have one. */
void device_free(const Device *device);

/* Lowers the priority of the calling thread, and of those that it starts later. */
void yield_to_window(int niceness);
