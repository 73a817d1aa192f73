#include "cli/arguments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "cpu/levels.h"
#include "number/number.h"
#include "number/spelling.h"
#include "render/backends.h"
#include "scene/presets.h"

static const OptionInfo *find_option(const Command *command, const char *name, bool is_letter)
{
    const OptionInfo *option;
    for (int i = 0; (option = command_option(command, i)); i++)
        if (is_letter ? name[0] == option->letter : strcmp(name, option->name) == 0)
            break;
    return option;
}

/* For an option of `render` in a command that was taken for a way to draw; else NULL. */
static const char *way_to_draw(const Command *command, const char *name)
{
    const OptionInfo *option = find_option(command_find("render"), name, strcmp(name, "o") == 0);
    if (option && command == command_find("walk"))
        return "the preset of that name is for fatou explore walk and fatou render walk -o FILE";
    if (option && option->letter == 'o' && command == command_find("explore"))
        return "to write a file, run fatou render [SCENE] -o FILE";
    return NULL;
}

static void refuse_option(const Command *command, const char *word, const char *name, Error *error)
{
    const char *advice = way_to_draw(command, name);
    if (advice) {
        error_set(error, ERROR_INPUT, "fatou %s has no option '%s'; %s", command->name,
                  excerpt(word).text, advice);
        return;
    }
    int count = 0;
    while (command_option(command, count))
        count++;
    const char **names = allocate((size_t)count + 1, sizeof *names);
    for (int i = 0; i < count; i++)
        names[i] = command_option(command, i)->name;
    const char *meant = name[0] && name[1] ? nearest_word(name, names) : NULL;
    free(names);
    if (meant)
        error_set(error, ERROR_INPUT, "unknown option '%s'; did you mean --%s?", excerpt(word).text,
                  meant);
    else
        error_set(error, ERROR_INPUT, "unknown option '%s'; see fatou %s --help",
                  excerpt(word).text, command->name);
}

/* Reads the option at words[*at], and moves past its value. */
static bool read_option(Invocation *call, int count, char *const *words, int *at, Error *error)
{
    const char *word = words[*at], *start = word + (word[1] == '-' ? 2 : 1);
    const char *equals = strchr(start, '=');
    char *name = duplicate(start);
    name[strcspn(name, "=")] = '\0';
    const bool is_letter = word[1] != '-' && strlen(name) == 1;
    const OptionInfo *option =
        is_letter || word[1] == '-' ? find_option(call->command, name, is_letter) : NULL;
    if (!option)
        refuse_option(call->command, word, name, error);
    free(name);
    if (!option)
        return false;

    /* A value may begin with one minus, as numbers do; with two it is the next option. */
    const char *value = equals ? equals + 1 : option->value ? NULL : "true";
    if (!value && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0)
        value = words[++*at];
    if (!value)
        return fail_input(error, "--%s needs a value: %s", option->name, option->value);
    if (value[0] == '\0')
        return fail_input(error, "--%s has an empty value", option->name);
    call->settings[call->setting_count++] = (Setting){option, value};
    return true;
}

/* A first word that is no command is the explorer's scene, unless it is plainly a slip. */
static bool find_command(Invocation *call, const char *first, Error *error)
{
    call->command = command_find("explore");
    if (first[0] == '-' || preset_find(first) || access(first, F_OK) == 0)
        return true;
    const char **names = allocate((size_t)command_count() + 1, sizeof *names);
    for (int i = 0, listed = 0; i < command_count(); i++)
        if (command_at(i)->rank >= 0)
            names[listed++] = command_at(i)->name;
    const char *meant = nearest_word(first, names);
    free(names);
    return !meant ||
           fail_input(error, "unknown command '%s'; did you mean %s?", excerpt(first).text, meant);
}

/* Refuses the rest of a value that a space cut off, as in `--center -0.5 0.2`. */
static bool check_not_cut_off(const Invocation *call, const char *before, const char *word,
                              Error *error)
{
    const Setting *last = call->setting_count > 0 ? &call->settings[call->setting_count - 1] : NULL;
    if (!last || last->value != before || call->command->takes & TAKES_WORDS)
        return true;
    const bool numeric =
        word[strspn(word, "0123456789+-.,ij")] == '\0' && strpbrk(word, "0123456789+");
    const bool of_path = word[0] != '-' && strcmp(last->option->name, "path") == 0;
    if (!(numeric || of_path) || preset_find(word) || access(word, F_OK) == 0)
        return true;
    return fail_input(error,
                      "'%s' after --%s %s is no file and no preset; a value is one word, such as "
                      "-0.5,0.2, or is quoted, such as 'bulb 1/3'",
                      excerpt(word).text, last->option->name, excerpt(before).text);
}

bool arguments_parse(Invocation *call, int count, char *const *words, Error *error)
{
    *call = (Invocation){.command = count > 0 ? command_find(words[0]) : NULL,
                         .words = allocate((size_t)count, sizeof *call->words),
                         .settings = allocate((size_t)count, sizeof *call->settings)};
    scene_init(&call->scene);
    int at = call->command ? 1 : 0;
    if (!call->command && !find_command(call, count > 0 ? words[0] : "-", error))
        return false;

    for (bool options = true; at < count; at++) {
        if (at > 0 && !check_not_cut_off(call, words[at - 1], words[at], error))
            return false;
        if (options && strcmp(words[at], "--") == 0)
            options = false;
        else if (!options || words[at][0] != '-' || words[at][1] == '\0')
            call->words[call->word_count++] = words[at];
        else if (!read_option(call, count, words, &at, error))
            return false;
    }
    const unsigned takes = call->command->takes;
    const int most = takes & TAKES_WORDS ? count : takes & TAKES_SCENE ? 1 : 0;
    return call->word_count <= most ||
           fail_input(error, "unexpected argument '%s'; see fatou %s --help",
                      excerpt(call->words[most]).text, call->command->name);
}

static bool is_scene_option(const OptionInfo *option)
{
    for (int i = 0; i < scene_option_count(); i++)
        if (scene_option(i) == option)
            return true;
    return false;
}

static bool apply_scene(Invocation *call, Error *error)
{
    Buffer warnings = {0};
    const LoadOptions options = {call_value(call, "entry"), &warnings};
    const bool has_source = call->word_count > 0 && !(call->command->takes & TAKES_WORDS);
    bool ok = !has_source || load_scene(&call->scene, call->words[0], &options, error);
    for (int i = 0; ok && i < call->setting_count; i++) {
        const Setting *setting = &call->settings[i];
        if (is_scene_option(setting->option))
            ok = load_option(&call->scene, setting->option->name, setting->value, &options, error);
    }
    print_warnings(&warnings);
    return ok;
}

/* A command's own switch is on or absent: only a scene's can be set to false. */
static bool check_switches(const Invocation *call, Error *error)
{
    for (int i = 0; i < call->setting_count; i++) {
        const Setting *setting = &call->settings[i];
        if (!setting->option->value && !is_scene_option(setting->option) &&
            strcmp(setting->value, "true") != 0)
            return fail_input(error, "--%s takes no value, but was given '%s'",
                              setting->option->name, excerpt(setting->value).text);
    }
    return true;
}

bool arguments_apply(Invocation *call, Error *error)
{
    int backend = BACKEND_AUTO, precision = PRECISION_AUTO, level = -1;
    int64_t threads = 0, tile = 0;
    const char *simd = call_value(call, "simd");
    if (!check_switches(call, error) || !call_choice(call, "backend", &backend, error) ||
        !call_choice(call, "precision", &precision, error) ||
        !call_count(call, "threads", 1, POOL_MAX_THREADS, &threads, error) ||
        !call_count(call, "tile", 1, 16384, &tile, error) ||
        (simd && !same_word(simd, "auto") && !call_choice(call, "simd", &level, error)))
        return false;
    const char *device = call_value(call, "device");
    if (device && backend != BACKEND_AUTO && backend != BACKEND_GPU)
        return fail_input(error, "--device chooses a GPU, and --backend %s uses none",
                          backend_names[backend]);
    call->backend = (BackendOptions){(BackendKind)backend, (int)threads,
                                     level >= 0 ? cpu_level_names[level] : NULL, (int)tile, device};
    call->plan = (PlanOptions){.precision = (Precision)precision,
                               .general = call_value(call, "general") != NULL};
    call->output = call_value(call, "output");
    call->json = call_value(call, "json") != NULL;
    call->quiet = call_value(call, "quiet") != NULL;
    return apply_scene(call, error);
}

void arguments_free(Invocation *call)
{
    scene_free(&call->scene);
    free(call->words);
    free(call->settings);
}
