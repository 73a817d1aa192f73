#include <stdio.h>

#include "base/memory.h"
#include "cli/command.h"
#include "cli/json.h"
#include "cpu/levels.h"
#include "gpu/cards.h"
#include "render/backends.h"

typedef struct Limit {
    const char *name, *meaning;
    int64_t value;
} Limit;

static const Limit limits[] = {
    {"side", "pixels a side", SCENE_MAX_SIDE},
    {"samples", "samples a pixel", SCENE_MAX_SAMPLES},
    {"iterations", "iterations", SCENE_MAX_ITERATIONS},
    {"degree", "degree of a tuned polynomial", POLYNOMIAL_MAX_DEGREE},
    {"threads", "threads", POOL_MAX_THREADS},
};

typedef struct Devices {
    Backend *gpu, *cpu;
    Error no_gpu;
    int card_count;
    Card cards[MAX_CARDS];
    const char *automatic;
} Devices;

static void report_json(const Devices *devices)
{
    Json json = {0};
    json_object(&json, NULL);
    json_string(&json, "version", FATOU_VERSION);
    json_string(&json, "auto", devices->automatic);
    json_object(&json, "gpu");
    json_bool(&json, "available", devices->gpu != NULL);
    if (devices->gpu) {
        json_string(&json, "device", devices->gpu->device);
        json_bool(&json, "software", devices->gpu->software);
        json_bool(&json, "slow_doubles", devices->gpu->doubles != DOUBLES_FAST);
        json_integer(&json, "tile_side", devices->gpu->max_side);
    } else {
        json_string(&json, "reason", devices->no_gpu.message);
    }
    json_end(&json);
    json_array(&json, "devices");
    for (int k = 0; k < devices->card_count; k++) {
        json_object(&json, NULL);
        json_integer(&json, "number", k);
        json_string(&json, "name", devices->cards[k].name);
        json_string(&json, "kind", card_kind_names[devices->cards[k].kind]);
        json_string(&json, "doubles", doubles_names[devices->cards[k].doubles]);
        json_end(&json);
    }
    json_end(&json);
    json_object(&json, "cpu");
    json_string(&json, "device", devices->cpu->device);
    json_array(&json, "levels");
    for (const char *const *level = cpu_level_names; *level; level++)
        if (cpu_level_available(*level))
            json_string(&json, NULL, *level);
    json_end(&json);
    json_end(&json);
    json_object(&json, "limits");
    for (int i = 0; i < COUNT_OF(limits); i++)
        json_integer(&json, limits[i].name, limits[i].value);
    json_end(&json);
    json_end(&json);
}

static void report_text(const Devices *devices)
{
    const Backend *gpu = devices->gpu;
    printf("fatou %s\n\nauto    %s\n", FATOU_VERSION, devices->automatic);
    if (gpu)
        printf("gpu     %s\n        %s; doubles are %s; tiles up to %d a side\n", gpu->device,
               gpu->software ? "shaders run on the processor" : "hardware",
               doubles_names[gpu->doubles], gpu->max_side);
    else
        printf("gpu     none: %s\n", devices->no_gpu.message);
    printf("cpu     %s\n        levels:", devices->cpu->device);
    for (const char *const *level = cpu_level_names; *level; level++)
        if (cpu_level_available(*level))
            printf(" %s", *level);
    puts(devices->card_count > 0 ? "\n\nFor --device" : "");
    for (int k = 0; k < devices->card_count; k++)
        printf("%6d  %s: %s, %s doubles\n", k, devices->cards[k].name,
               card_kind_names[devices->cards[k].kind], doubles_names[devices->cards[k].doubles]);
    puts("\nAt most");
    for (int i = 0; i < COUNT_OF(limits); i++)
        printf("%12lld  %s\n", (long long)limits[i].value, limits[i].meaning);
}

static bool run(Invocation *call, Error *error)
{
    Devices devices = {.cpu = cpu_open(&call->backend, error)};
    if (!devices.cpu)
        return false;
    devices.card_count = gpu_list_cards(devices.cards);
    const Backend *gpu = devices.gpu = gpu_open(&call->backend, &devices.no_gpu);
    devices.automatic =
        backend_names[gpu && !gpu->software && gpu_may_exist() ? BACKEND_GPU : BACKEND_CPU];
    if (call->json)
        report_json(&devices);
    else
        report_text(&devices);
    backend_close(devices.gpu);
    backend_close(devices.cpu);
    return true;
}

const Command command_info = {
    .name = "info",
    .arguments = "",
    .summary = "Show the devices and limits",
    .description = "Shows the GPUs and the processor's vector levels, which of them --backend auto "
                   "takes, and the limits on a scene.",
    .rank = 90,
    .run = run,
};
