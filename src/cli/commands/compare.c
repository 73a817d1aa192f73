#include "render/compare.h"

#include <stdio.h>

#include "cli/command.h"
#include "cli/compare_all.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "film/film.h"
#include "io/output.h"
#include "io/picture.h"
#include "render/backends.h"

static const Trial *trial_at(const Comparison *comparison, int index)
{
    return index < comparison->trial_count ? &comparison->trials[index] : &comparison->reference;
}

static void report_json(const Comparison *comparison, bool agree)
{
    Json json = {0};
    json_object(&json, NULL);
    json_bool(&json, "agree", agree);
    json_integer(&json, "iterations", comparison->iterations);
    json_integer(&json, "checked_pixels", comparison->checked);
    json_bool(&json, "sampled", comparison->sampled);
    json_integer(&json, "exact_pixels", comparison->audited);
    json_integer(&json, "exact_bits", comparison->bits);
    json_array(&json, "backends");
    for (int k = 0; k <= comparison->trial_count; k++) {
        const Trial *trial = trial_at(comparison, k);
        json_object(&json, NULL);
        json_string(&json, "backend", backend_names[trial->backend->kind]);
        json_string(&json, "device", trial->backend->device);
        json_string(&json, "precision", precision_names[trial->precision]);
        json_number(&json, "seconds", trial->seconds);
        json_number(&json, "iterations_per_second", trial->rate);
        json_number(&json, "speedup", comparison->reference.seconds / trial->seconds);
        json_integer(&json, "differing_pixels", trial->differing);
        json_integer(&json, "allowed_pixels", trial->allowed);
        json_integer(&json, "set_aside", trial->set_aside);
        json_integer(&json, "largest_difference", trial->largest);
        json_integer(&json, "color_difference", trial->color_difference);
        json_bool(&json, "agrees", trial_agrees(trial));
        if (k < comparison->trial_count) {
            json_integer(&json, "wrong_pixels", trial->exact.wrong);
            json_integer(&json, "drawn_inside", trial->exact.drawn_inside);
            json_bool(&json, "meets_standard", trial_is_true(trial, comparison));
        }
        json_end(&json);
    }
    json_end(&json);
    json_end(&json);
}

/* The first trial that misses the standard, or NULL. */
static const Trial *false_trial(const Comparison *comparison)
{
    for (int k = 0; k < comparison->trial_count; k++)
        if (!trial_is_true(&comparison->trials[k], comparison))
            return &comparison->trials[k];
    return NULL;
}

static void report_exact(const Comparison *comparison)
{
    printf("\nAgainst exact arithmetic (%lld pixels, %ld bits):", (long long)comparison->audited,
           comparison->bits);
    for (int k = 0; k < comparison->trial_count; k++) {
        const Trial *trial = &comparison->trials[k];
        printf("%s %s %lld wrong", k ? ";" : "", backend_names[trial->backend->kind],
               (long long)trial->exact.wrong);
        if (trial->exact.drawn_inside > 0)
            printf(" (%lld drawn as inside)", (long long)trial->exact.drawn_inside);
        if (trial->exact.set_aside > 0)
            printf(", %lld set aside", (long long)trial->exact.set_aside);
    }
    puts(".");
}

static void report_text(const Comparison *comparison, bool agree)
{
    const Trial *reference = &comparison->reference;
    printf("%dx%d, %d iterations; %lld pixels checked%s\n\n", reference->field.width,
           reference->field.height, comparison->iterations, (long long)comparison->checked,
           comparison->sampled ? ", from which the reference's time is estimated" : "");
    printf("%-9s %-7s %10s %8s %9s %9s %7s %9s  %s\n", "back end", "type", "time", "G it/s",
           "speed-up", "differing", "largest", "set aside", "device");
    for (int k = 0; k <= comparison->trial_count; k++) {
        const Trial *trial = trial_at(comparison, k);
        printf("%-9s %-7s %8.3f s %8.3f %8.1fx %9lld %7lld %9lld  %s\n",
               backend_names[trial->backend->kind], precision_names[trial->precision],
               trial->seconds, trial->rate / 1e9, reference->seconds / trial->seconds,
               (long long)trial->differing, (long long)trial->largest, (long long)trial->set_aside,
               trial->backend->device);
    }
    if (comparison->audited > 0)
        report_exact(comparison);
    const Trial *untrue = false_trial(comparison);
    if (agree && untrue)
        printf(
            "\nThe back ends round alike, but the picture is false in %s: use --precision auto.\n",
            precision_names[untrue->precision]);
    else if (agree)
        puts("\nAll agree with the reference.");
}

static bool verdict(const Comparison *comparison, Error *error)
{
    for (int k = 0; k < comparison->trial_count; k++) {
        const Trial *trial = &comparison->trials[k];
        if (!trial_agrees(trial))
            return fail_run(error,
                            "%s disagrees with the reference: %lld pixels differ where %lld may, "
                            "and colors by %d of 255",
                            backend_names[trial->backend->kind], (long long)trial->differing,
                            (long long)trial->allowed, trial->color_difference);
    }
    const Trial *untrue = false_trial(comparison);
    if (untrue && comparison->promised)
        return fail_run(
            error,
            "%s misses the standard in %s: of %lld pixels, %lld stable ones differ from "
            "exact arithmetic, and %lld of those are drawn as inside",
            backend_names[untrue->backend->kind], precision_names[untrue->precision],
            (long long)comparison->audited, (long long)untrue->exact.wrong,
            (long long)untrue->exact.drawn_inside);
    return true;
}

static bool open_trial(Trial *trial, const Invocation *call, BackendKind kind, Error *error)
{
    BackendOptions options = call->backend;
    options.kind = kind;
    trial->backend = backend_open(&options, error);
    if (!trial->backend && kind == BACKEND_GPU && call->backend.kind == BACKEND_AUTO)
        error_set(error, error->kind, "%s; --backend cpu compares without it", error->message);
    return trial->backend;
}

static bool open_backends(Comparison *comparison, const Invocation *call, Error *error)
{
    const BackendKind only = call->backend.kind;
    if (only == BACKEND_REFERENCE)
        return fail_input(error, "--backend says what to compare with the reference: gpu or cpu");
    return (only == BACKEND_CPU ||
            open_trial(&comparison->trials[comparison->trial_count++], call, BACKEND_GPU, error)) &&
           (only == BACKEND_GPU ||
            open_trial(&comparison->trials[comparison->trial_count++], call, BACKEND_CPU, error)) &&
           open_trial(&comparison->reference, call, BACKEND_REFERENCE, error);
}

static bool check_output(const char *path, Error *error)
{
    if (!is_picture_path(path) || path_is_standard_output(path))
        return fail_input(error, "cannot write the comparison to '%s': end it in .png or .ppm",
                          excerpt(path).text);
    return path_is_stream(path) || output_check(path, error);
}

static bool measure(Comparison *comparison, const Invocation *call, Error *error)
{
    Control control = {0};
    Progress *progress = progress_start(&control, call->quiet);
    Frame *frame = film_still(comparison->trials[comparison->trial_count - 1].backend, &call->scene,
                              &(FrameOptions){.plan = call->plan}, &control, error);
    comparison->typed = scene_moves(&call->scene) ? NULL : &call->scene;
    const bool ok = frame && compare_run(comparison, frame, &call->plan, &control, error);
    progress_stop(progress);
    if (ok)
        print_note(frame->plan);
    frame_free(frame);
    return ok;
}

static bool save(const Comparison *comparison, const char *path, Error *error)
{
    Image picture;
    const bool ok =
        compare_picture(comparison, &picture, error) && picture_save(path, &picture, NULL, error);
    image_free(&picture);
    return ok;
}

static bool run(Invocation *call, Error *error)
{
    if (call_value(call, "all"))
        return compare_all(call, error);
    Comparison comparison = {.sample_size = COMPARE_QUICK_SAMPLE};
    bool ok = call_count(call, "check", 1, 1000000, &comparison.sample_size, error) &&
              scene_check(&call->scene, error) &&
              (!call->output || check_output(call->output, error)) &&
              open_backends(&comparison, call, error) && measure(&comparison, call, error);
    if (ok) {
        ok = verdict(&comparison, error);
        (call->json ? report_json : report_text)(&comparison, ok);
        ok = (!call->output || save(&comparison, call->output, error)) && ok;
    }
    compare_free(&comparison);
    for (int k = 0; k <= comparison.trial_count; k++)
        backend_close(trial_at(&comparison, k)->backend);
    return ok;
}

const Command command_compare = {
    .name = "compare",
    .arguments = "[SCENE]",
    .summary = "Check the gpu and cpu back ends against the reference",
    .description =
        "Draws a scene on the gpu, cpu and reference back ends, one sample a pixel, and reports "
        "the time of each and the pixels that differ. A sample of the pixels is also held against "
        "exact arithmetic. The exit status is 1 where they disagree, or where --precision auto or "
        "floats misses its standard: "
        "use it to check a driver. --backend gpu or cpu checks only that one. With -o the pictures "
        "are written side by side, with a map of the differences.",
    .examples = (const char *const[]){"fatou compare", "fatou compare --all",
                                      "fatou compare seahorse --size 640x360 -o compare.png", NULL},
    .rank = 40,
    .takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING | TAKES_OUTPUT,
    .options =
        (const OptionInfo[]){
            {"all", NULL,
             .help = "Run a fixed set of scenes through every shader, for a bug report."},
            {"check", "N",
             .help = "How many pixels to hold against exact arithmetic; 100 to 1000 by default."},
            {0}},
    .run = run,
};
