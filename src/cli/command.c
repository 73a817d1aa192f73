#include "cli/command.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "cpu/levels.h"
#include "number/number.h"
#include "render/backends.h"
#include "render/recovery.h"

#define ENTRY(name) extern const Command command_##name;
#include "commands.inc"
#undef ENTRY

#define ENTRY(name) &command_##name,
static const Command *const commands[] = {
#include "commands.inc"
};
#undef ENTRY

int command_count(void)
{
    return COUNT_OF(commands);
}

const Command *command_at(int index)
{
    for (int i = 0; i < command_count(); i++) {
        int before = 0;
        for (int k = 0; k < command_count(); k++)
            before += commands[k]->rank < commands[i]->rank ||
                      (commands[k]->rank == commands[i]->rank && k < i);
        if (before == index)
            return commands[i];
    }
    return NULL;
}

const Command *command_find(const char *name)
{
    for (int i = 0; i < command_count(); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
    return NULL;
}

typedef struct SharedOption {
    unsigned needs; /* the TAKES_ flag that brings it */
    OptionInfo info;
} SharedOption;

static const OptionInfo output_option = {
    "output",           "FILE",        "Where to write the result.",
    .group = "Options", .letter = 'o', .takes_file = true};

/* clang-format off */
static const SharedOption shared_options[] = {
    {TAKES_SCENE, {"entry", "NAME", "Which one to take, from a file that holds many.",
                   .group = "Running"}},
    {TAKES_BACKEND, {"backend", "NAME",
                     "auto (a hardware GPU if there is one, else cpu), gpu, cpu or reference.",
                     backend_names, .group = "Running"}},
    {TAKES_TUNING, {"device", "NAME", "Which GPU, by its number in fatou info or by part of its name.",
                    .group = "Running"}},
    {TAKES_TUNING, {"precision", "TYPE",
                    "auto (the cheapest that resolves the view), floats (the same, with no doubles "
                    "on the gpu), or a type such as f32, f64, deep or deep32.", precision_names, .group = "Running"}},
    {TAKES_TUNING, {"threads", "N", "Threads on the processor, 1 to 1024; by default one a core.",
                    .group = "Running"}},
    {TAKES_TUNING, {"simd", "LEVEL", "Force a vector level of the cpu back end; fatou info lists them.",
                    cpu_level_names, .group = "Running"}},
    {TAKES_TUNING, {"tile", "N", "Force the side of a tile, 1 to 16384. It changes no pixel.",
                    .group = "Running"}},
    {TAKES_TUNING, {"general", NULL, "Use the path for any function even where a tuned one exists.",
                    .group = "Running"}},
    {0, {"json", NULL, "Report as JSON.", .group = "Running"}},
    {0, {"quiet", NULL, "Show no progress and no summary.", .group = "Running", .letter = 'q'}},
    {0, {"help", NULL, "Show this help.", .group = "Running", .letter = 'h'}},
};
/* clang-format on */

const OptionInfo *command_option(const Command *command, int index)
{
    if ((command->takes & TAKES_OUTPUT) && index-- == 0)
        return &output_option;
    for (const OptionInfo *own = command->options; own && own->name; own++)
        if (index-- == 0)
            return own;
    for (int i = 0; (command->takes & TAKES_SCENE) && i < scene_option_count(); i++)
        if (index-- == 0)
            return scene_option(i);
    for (int i = 0; i < COUNT_OF(shared_options); i++)
        if ((shared_options[i].needs & ~command->takes) == 0 && index-- == 0)
            return &shared_options[i].info;
    return NULL;
}

static const Setting *last_setting(const Invocation *call, const char *name)
{
    for (int i = call->setting_count - 1; i >= 0; i--)
        if (strcmp(call->settings[i].option->name, name) == 0)
            return &call->settings[i];
    return NULL;
}

const char *call_value(const Invocation *call, const char *name)
{
    const Setting *setting = last_setting(call, name);
    return setting ? setting->value : NULL;
}

static bool blame(const char *name, Error *error)
{
    error_prefix(error, "--%s: ", name);
    return false;
}

bool call_count(const Invocation *call, const char *name, int64_t low, int64_t high, int64_t *value,
                Error *error)
{
    const char *text = call_value(call, name);
    return !text || parse_count(text, low, high, value, error) || blame(name, error);
}

bool call_real(const Invocation *call, const char *name, double low, double high, double *value,
               Error *error)
{
    const char *text = call_value(call, name);
    return !text || parse_real(text, low, high, value, error) || blame(name, error);
}

bool call_choice(const Invocation *call, const char *name, int *value, Error *error)
{
    const Setting *setting = last_setting(call, name);
    return !setting || parse_choice(setting->value, setting->option->choices, value, error) ||
           blame(name, error);
}

Backend *call_open_lasting(const Invocation *call, Error *error)
{
    Backend *backend = backend_open(&call->backend, error);
    if (backend)
        backend_allow_recovery(backend, &call->backend);
    return backend;
}

void print_note(const Plan *plan)
{
    if (plan->start_note[0])
        fprintf(stderr, "fatou: %s\n", plan->start_note);
    if (plan->note[0])
        fprintf(stderr, "fatou: warning: %s\n", plan->note);
}

void print_overrun(const Backend *backend)
{
    if (backend->overran)
        fprintf(stderr,
                "fatou: warning: some samples reached %d iterations, the most that fatou can "
                "count, and are drawn as inside\n",
                SCENE_MAX_ITERATIONS);
}

void print_warnings(Buffer *warnings)
{
    for (const char *line = warnings->text; line && *line;) {
        const size_t length = strcspn(line, "\n");
        fprintf(stderr, "fatou: warning: %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    buffer_free(warnings);
}
