#include "cli/compare_all.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "cli/json.h"
#include "gpu/cards.h"
#include "render/backends.h"
#include "render/compare_all.h"

typedef struct Report {
    Json *json; /* NULL for text */
    int verdicts[CASE_LEFT_OUT + 1];
} Report;

static bool check_options(const Invocation *call, Error *error)
{
    static const char *const taken[] = {"all", "backend", "device", "threads", "json", "quiet"};
    if (call->word_count > 0)
        return fail_input(error, "--all has scenes of its own: leave out '%s'",
                          excerpt(call->words[0]).text);
    for (int i = 0; i < call->setting_count; i++) {
        const char *name = call->settings[i].option->name;
        int k = 0;
        while (k < COUNT_OF(taken) && strcmp(taken[k], name) != 0)
            k++;
        if (k == COUNT_OF(taken))
            return fail_input(error, "--all has scenes and types of its own: leave out --%s", name);
    }
    return call->backend.kind == BACKEND_AUTO || call->backend.kind == BACKEND_GPU ||
           fail_input(error, "--all checks shaders, which only the gpu back end has");
}

static void begin_report(const Report *report, Backend *gpu)
{
    Json *json = report->json;
    if (!json) {
        printf("fatou %s\ndevice  %s; doubles are %s\ndriver  OpenGL %s\n\n", FATOU_VERSION,
               gpu->device, doubles_names[gpu->doubles], gpu_driver(gpu));
        return;
    }
    json_object(json, NULL);
    json_string(json, "version", FATOU_VERSION);
    json_string(json, "device", gpu->device);
    json_string(json, "driver", gpu_driver(gpu));
    json_string(json, "doubles", doubles_names[gpu->doubles]);
    json_array(json, "shaders");
}

static void add_json(Json *json, const ShaderCase *shader_case, const CaseResult *result)
{
    json_object(json, NULL);
    json_string(json, "shader", shader_case->shader);
    json_string(json, "precision", precision_names[shader_case->precision]);
    json_string(json, "variant", shader_case->variant);
    json_string(json, "verdict", case_verdict_names[result->verdict]);
    json_integer(json, "checked_pixels", result->checked);
    json_integer(json, "differing_pixels", result->differing);
    json_integer(json, "color_difference", result->color_difference);
    if (result->verdict == CASE_FAILED)
        json_string(json, "error", result->error.message);
    json_end(json);
}

static void print_result(const CaseResult *result)
{
    if (result->verdict == CASE_DIFFERS)
        printf("DIFFERS in %lld of %lld pixels; colors by %d of 255\n",
               (long long)result->differing, (long long)result->checked, result->color_difference);
    else if (result->verdict == CASE_FAILED)
        printf("FAILED: %.*s\n", (int)strcspn(result->error.message, "\n"), result->error.message);
    else
        puts(case_verdict_names[result->verdict]);
}

static void run_cases(Report *report, Backend *gpu, Backend *reference)
{
    for (const ShaderCase *each = shader_cases; each->shader; each++) {
        /* First the name, so that the report shows where a driver hung or crashed. */
        if (!report->json) {
            printf("%-17s %-8s %-24s ", each->shader, precision_names[each->precision],
                   each->variant);
            fflush(stdout);
        }
        const CaseResult result = shader_case_run(each, gpu, reference);
        report->verdicts[result.verdict]++;
        if (report->json)
            add_json(report->json, each, &result);
        else
            print_result(&result);
    }
}

static bool end_report(const Report *report, Error *error)
{
    const int *verdicts = report->verdicts;
    const int bad = verdicts[CASE_DIFFERS] + verdicts[CASE_FAILED];
    const int run = bad + verdicts[CASE_AGREES];
    if (report->json) {
        json_end(report->json);
        json_bool(report->json, "agree", bad == 0);
        json_end(report->json);
    } else {
        printf("\n%d of %d agree with the reference.\n", run - bad, run);
        if (verdicts[CASE_LEFT_OUT] > 0)
            printf("%d in doubles are left out, as this device only emulates them.\n",
                   verdicts[CASE_LEFT_OUT]);
        fflush(stdout);
    }
    return bad == 0 || fail_run(error,
                                "%d of %d shaders are wrong on this driver; --backend cpu "
                                "avoids them",
                                bad, run);
}

bool compare_all(const Invocation *call, Error *error)
{
    /* Not through backend_open: no failure may be covered by a fall back to the cpu. */
    Backend *gpu = check_options(call, error) ? gpu_open(&call->backend, error) : NULL;
    Backend *reference = gpu ? reference_open(&call->backend, error) : NULL;
    bool ok = reference != NULL;
    if (ok) {
        Json json = {0};
        Report report = {.json = call->json ? &json : NULL};
        begin_report(&report, gpu);
        run_cases(&report, gpu, reference);
        ok = end_report(&report, error);
    }
    backend_close(gpu);
    backend_close(reference);
    return ok;
}
