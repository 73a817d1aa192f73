#include "deep/locate.h"

#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "cli/json.h"
#include "cli/progress.h"

static void report(const Invocation *call, const Miniature *found)
{
    char *center = decimal_complex_text(&found->nucleus);
    const char *size = decimal_text(&found->size), *radius = decimal_text(&call->scene.radius);
    if (call->json) {
        /* Strings, because JSON's readers would cut these numbers to doubles. */
        Json json = {0};
        json_object(&json, NULL);
        json_integer(&json, "period", found->period);
        json_string(&json, "center", center);
        json_string(&json, "re", decimal_text(&found->nucleus.re));
        json_string(&json, "im", decimal_text(&found->nucleus.im));
        json_string(&json, "size", size);
        json_number(&json, "angle", found->angle);
        json_string(&json, "radius", radius);
        json_bool(&json, "mirrored", found->mirrored);
        json_number(&json, "stretch", found->stretch);
        json_number(&json, "stretch_angle", found->stretch_angle);
        json_end(&json);
    } else {
        printf("period  %d\ncenter  %s\nsize    %s\nangle   %g\nradius  %s\n", (int)found->period,
               center, size, found->angle, radius);
        if (found->folded)
            printf("mirror  %s\nstretch %.12g along %.16g\n", found->mirrored ? "yes" : "no",
                   found->stretch, found->stretch_angle);
    }
    free(center);
}

static bool run(Invocation *call, Error *error)
{
    if (call->output && !is_scene_path(call->output))
        return fail_input(error, "cannot write a scene to '%s': end it in .fatou or .kfr",
                          excerpt(call->output).text);
    Miniature found;
    Control control = {0};
    Progress *progress = progress_start(&control, call->quiet);
    const bool located =
        scene_check(&call->scene, error) && locate_miniature(&call->scene, &found, &control, error);
    progress_stop(progress);
    if (!located)
        return false;

    miniature_frame(&found, &call->scene);
    report(call, &found);
    miniature_free(&found);
    Buffer warnings = {0};
    const bool ok = !call->output || save_scene(&call->scene, call->output, &warnings, error);
    print_warnings(&warnings);
    return ok;
}

const Command command_locate = {
    .name = "locate",
    .arguments = "[SCENE]",
    .summary = "Find the nearest miniature set",
    .description =
        "Finds the miniature set that the center of the view lies on, or else the one of lowest "
        "period in the view, or else the nearest beyond it. Reports its period, its center (the "
        "nucleus, by Newton's method), its size as a share of the whole set's, the angle in "
        "degrees that it is turned by, and a radius that shows all of it; for the Burning Ship, "
        "hybrids and other maps that fold, also the stretch that undoes its skew. With -o the "
        "scene, moved "
        "there, is written to a .fatou or .kfr file.",
    .examples =
        (const char *const[]){"fatou locate --center -1.75 --radius 0.01",
                              "fatou locate --center i --radius 1e-100 -o miniature.fatou", NULL},
    .rank = 60,
    .takes = TAKES_SCENE | TAKES_OUTPUT,
    .run = run,
};
