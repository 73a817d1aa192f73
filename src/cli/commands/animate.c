#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "cli/division.h"
#include "cli/progress.h"
#include "film/export.h"
#include "io/output.h"
#include "render/backends.h"
#include "render/recovery.h"

static const char *const depths[] = {"8", "16", NULL};
static const double least_fps = 0.001, most_fps = 1000;

/* Any two of --duration, --fps and --frames give the third. */
static bool read_timing(const Invocation *call, ExportOptions *options, Error *error)
{
    if (!call_real(call, "fps", least_fps, most_fps, &options->fps, error) ||
        !call_count(call, "frames", 1, JOB_MAX_PARTS, &options->frames, error))
        return false;
    if (options->frames == 0 || !call_value(call, "duration"))
        return true;
    const double duration = call->scene.duration, frames = (double)options->frames;
    const Excerpt count = excerpt(call_value(call, "frames"));
    const Excerpt seconds = excerpt(call_value(call, "duration"));
    if (options->fps > 0)
        return round(options->fps * duration) == frames ||
               fail_input(error,
                          "--frames %s is not --duration %s times --fps %s; give two of the three",
                          count.text, seconds.text, excerpt(call_value(call, "fps")).text);
    options->fps = frames / duration;
    return (options->fps >= least_fps && options->fps <= most_fps) ||
           fail_input(error,
                      "--frames %s in --duration %s is not from 0.001 to 1000 frames a second",
                      count.text, seconds.text);
}

static void report(const Invocation *call, const Backend *backend, const ExportReport *done,
                   double seconds)
{
    if (call->json) {
        Json json = {0};
        json_object(&json, NULL);
        json_string(&json, "output", call->output);
        json_integer(&json, "width", call->scene.width);
        json_integer(&json, "height", call->scene.height);
        json_tally(&json, "frames", done->tally);
        json_number(&json, "fps", done->fps);
        json_string(&json, "backend", backend_names[backend->kind]);
        json_string(&json, "device", backend->device);
        json_number(&json, "seconds", seconds);
        json_end(&json);
    } else if (!call->quiet) {
        Buffer frames = {0};
        describe_tally(&frames, "frames", done->tally);
        fprintf(path_is_stream(call->output) ? stderr : stdout,
                "%s%s: %s, %dx%d, %g frames/s, on %s (%s), %.2f s\n", call->output,
                done->in_parts ? PARTS_EXTENSION : "", frames.text, call->scene.width,
                call->scene.height, done->fps, backend_names[backend->kind], backend->device,
                seconds);
        buffer_free(&frames);
    }
}

static bool run(Invocation *call, Error *error)
{
    const double started = clock_seconds();
    if (!call->output)
        return fail_input(error,
                          "animate needs -o OUT, such as -o film.mp4 or -o frames/%%05d.png");
    if (call->json && path_is_standard_output(call->output))
        return fail_input(error, "--json and the frames would both go to standard output");
    Buffer warnings = {0};
    ExportReport done;
    ExportOptions options = {
        .path = call->output,
        .plan = call->plan,
        .fast = call_value(call, "fast") != NULL,
        .threads = call->backend.threads,
        .warnings = &warnings,
        .report = &done,
    };
    int depth = 0;
    if (!read_timing(call, &options, error) || !call_division(call, &options.division, error) ||
        !call_choice(call, "depth", &depth, error))
        return false;
    options.sixteen_bits = depth > 0;
    Backend *backend = call_open_lasting(call, error);
    if (!backend)
        return false;
    Control control = {0};
    Progress *progress = progress_start(&control, call->quiet);
    const bool ok = film_export(backend, &call->scene, &options, &control, error);
    progress_stop(progress);
    backend_tell_resets(backend, &warnings);
    print_warnings(&warnings);
    print_overrun(backend);
    if (ok)
        report(call, backend_current(backend), &done, clock_seconds() - started);
    backend_close(backend);
    return ok;
}

const Command command_animate = {
    .name = "animate",
    .arguments = "[SCENE] -o OUT",
    .summary = "Export an animation as a video or as frames",
    .description =
        "Draws a scene that moves by --path, --zoom-to, --keyframes or --cycle. OUT is an .mp4, "
        ".webm or .gif, which needs ffmpeg; numbered frames such as frames/%05d.png, counted from "
        "0; or - for raw RGB24 on standard output. A loop stops one frame short of its start, and "
        "any other film ends on its last scene. Each frame is what render draws with --time.",
    .examples =
        (const char *const[]){
            "fatou animate --fractal julia --path cardioid --duration 12 -o julia.mp4",
            "fatou animate --zoom-to seahorse --duration 30 --fast -o zoom.webm",
            "fatou animate showcase --cycle 1 --duration 2 --size 480x270 -o cycle.gif",
            "fatou animate --keyframes '4: seahorse; 6: rotate=90' -o frames/%05d.png --resume",
            "fatou animate --zoom-to seahorse --shard 3/8 -o zoom.mp4", NULL},
    .rank = 30,
    .takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING | TAKES_OUTPUT,
    .options =
        (const OptionInfo[]){
            {"fps", "RATE", .help = "Frames a second, 0.001 to 1000 (default 30; 25 for a GIF)."},
            {"frames", "N", .help = "How many frames, 1 to 1e7 (default duration times fps)."},
            {"fast",
             .help = "Compose zooms, turns and pans from few pictures; frames are then not exact."},
            {"depth", "BITS",
             "Bits for each channel of numbered or raw frames: 8 (the default) or 16.",
             .choices = depths},
            {"resume", .help = "Keep the frames that are there; a video's wait in OUT.parts."},
            {"shard", "K/N", .help = "Draw only share K, from 1, of N; fatou merge joins them."},
            {0}},
    .run = run,
};
