/* A frame as an OpenEXR picture: its color in linear light, and its fields as further channels. */
#pragma once

#include "render/frame.h"

/* The fields are of each pixel's center, and are drawn by plans of their own with these options. */
bool channels_save(Backend *backend, const Frame *frame, const PlanOptions *options,
                   const char *path, const char *scene_text, Control *control, Error *error);
