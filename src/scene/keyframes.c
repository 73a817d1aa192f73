#include "scene/keyframes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"
#include "scene/function.h"
#include "scene/table.h"
#include "scene/tween.h"

static const double latest = 1e6; /* seconds: the longest duration */

void keyframes_add(Keyframes *list, double seconds, const Scene *scene)
{
    Keyframe key = {.seconds = seconds};
    scene_clone(&key.scene, scene); /* first, as it may be one of the list */
    list->keys = reallocate(list->keys, (size_t)list->count + 1, sizeof key);
    list->keys[list->count++] = key;
}

void keyframes_free(Keyframes *list)
{
    for (int i = 0; i < list->count; i++)
        scene_free(&list->keys[i].scene);
    free(list->keys);
    *list = (Keyframes){0};
}

bool keyframe_cut_time(char **entry, double *seconds, Error *error)
{
    const char *time = strsep(entry, ":");
    if (!*entry)
        return fail_input(error, "'%s' does not start with a time, as '4: radius=1e-3' does",
                          excerpt(time + strspn(time, " ")).text);
    return parse_real(time, 0, latest, seconds, error);
}

static bool is_parameter(const Scene *scene, const char *name)
{
    DecimalComplex value = {0};
    const bool found = option_index(name) < 0 && scene_get_parameter(scene, name, &value);
    decimal_complex_free(&value);
    return found;
}

/* `fractal` may be named, but only to confirm it. p=1 is short for set=p=1. */
static bool apply_setting(Scene *scene, char *setting, Error *error)
{
    const char *name = setting;
    char *sign = strchr(setting, '=');
    if (!sign)
        return fail_input(error, "expected NAME=VALUE without spaces, not '%s'",
                          excerpt(name).text);
    *sign = '\0';
    if (is_parameter(scene, name)) {
        *sign = '=';
        return scene_set(scene, "set", setting, error);
    }
    setting = sign + 1;
    int index;
    if (strcmp(name, "fractal") != 0 && !parse_choice(name, tween_options, &index, error)) {
        error_prefix(error, "only parameters and some options can change gradually: ");
        return false;
    }
    const Fractal fractal = scene->fractal;
    if (!scene_set(scene, name, setting, error))
        return false;
    return scene->fractal == fractal ||
           fail_input(error, "the fractal cannot change to %s", excerpt(setting).text);
}

static bool add_entry(Keyframes *list, char *entry, bool first, Error *error)
{
    double seconds;
    if (!keyframe_cut_time(&entry, &seconds, error))
        return false;
    if (list->count > KEYFRAMES_MAX)
        return fail_input(error, "there are more than %d", KEYFRAMES_MAX);
    const Keyframe *before = &list->keys[list->count - 1];
    if (seconds > before->seconds)
        keyframes_add(list, seconds, &before->scene);
    else if (!first)
        return fail_input(error, "its time must be later than the one before");

    Scene *scene = &list->keys[list->count - 1].scene;
    for (char *setting; (setting = strsep(&entry, " "));)
        if (*setting && !apply_setting(scene, setting, error))
            return false;
    const Scene *start = &list->keys[0].scene;
    const char *formula = list->keys[list->count > 1 ? list->count - 2 : 0].scene.start_formula;
    if (formula && scene->start_formula ? strcmp(formula, scene->start_formula) != 0
                                        : formula != scene->start_formula)
        return fail_input(error, "a start that is an expression cannot change gradually: give it "
                                 "a parameter, and change that");
    if (scene->set && !scene_check_function(scene, error))
        return false;
    if ((scene->color_period > 0) != (start->color_period > 0))
        return fail_input(error, "color-period cannot change between auto and a number");
    return scene->iterations > 0 || start->iterations == 0 ||
           fail_input(error, "iterations cannot change from a number to auto");
}

bool keyframes_parse(Keyframes *list, const char *text, Error *error)
{
    char *copy = duplicate(text), *rest = copy;
    bool ok = true;
    int number = 0;
    for (char *entry; ok && (entry = strsep(&rest, ";"));)
        if (entry[strspn(entry, " ")])
            ok = add_entry(list, entry, number++ == 0, error);
    free(copy);
    if (!ok)
        error_prefix(error, "keyframe %d: ", number);
    return ok && (list->count > 1 || fail_input(error, "keyframes: none is later than 0 seconds"));
}
