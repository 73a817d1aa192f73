#include <stdlib.h>

#include "cli/command.h"
#include "explorer/explorer.h"

/* A scene's own size is for its files: a window that small has no room for the controls. */
enum { LEAST_WIDTH = 800, LEAST_HEIGHT = 500 };

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

static bool run(Invocation *call, Error *error)
{
    if (call->backend.device)
        return fail_input(error,
                          "the desktop chooses a window's GPU, not --device: start fatou with "
                          "DRI_PRIME=1 or, on NVIDIA's driver, with "
                          "__NV_PRIME_RENDER_OFFLOAD=1 __GLX_VENDOR_LIBRARY_NAME=nvidia");
    const Scene *scene = &call->scene;
    if (!scene_check(scene, error))
        return false;
    if (!is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY"))
        return fail_run(error, "there is no display to open a window on; to write a picture "
                               "instead, run: fatou render [SCENE] -o picture.png");
    const bool roomy = scene->width >= LEAST_WIDTH && scene->height >= LEAST_HEIGHT;
    const ExplorerOptions options = {
        .backend = call->backend,
        .plan = call->plan,
        .fullscreen = call_value(call, "fullscreen") != NULL,
        .remembers = true,
        .exact_size = call_value(call, "size") || (scene_given(scene, "size") && roomy),
    };
    return explorer_run(scene, &options, error);
}

const Command command_explore = {
    .name = "explore",
    .arguments = "[SCENE]",
    .summary = "Open a scene in a window; the default command",
    .description =
        "Opens a window on the scene. The wheel zooms, a drag pans, Space plays an animation and "
        "F1 lists the keys. A scene that moves starts playing. --size sets the window's size, and "
        "--samples how many samples a pixel gets at rest, in place of auto.",
    .examples = (const char *const[]){"fatou", "fatou --fractal julia --path cardioid",
                                      "fatou --fractal newton --function 'sin(z)' --fullscreen",
                                      "fatou picture.png", NULL},
    .rank = 0,
    .takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING,
    .options =
        (const OptionInfo[]){{.name = "fullscreen", .help = "Start on the whole monitor."}, {0}},
    .run = run,
};
