/* What the parts of the library share. */
#pragma once

#include <stdio.h>

#include "base/buffer.h"
#include "fatou/fatou.h"
#include "scene/scene.h"

struct FatouScene {
    Scene scene;
    Buffer warnings;
};

static inline FatouStatus status_of(bool ok, const Error *cause, FatouError *error)
{
    if (ok)
        return FATOU_OK;
    if (error)
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    return cause->kind == ERROR_INPUT       ? FATOU_BAD_INPUT
           : cause->kind == ERROR_CANCELLED ? FATOU_CANCELLED
                                            : FATOU_FAILED;
}
