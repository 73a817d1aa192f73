#include "io/keyframes.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/text.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/function.h"
#include "scene/palette.h"
#include "scene/tween.h"

static void add_setting(Buffer *text, const Scene *key, const char *name)
{
    char *value = same_word(name, "palette") ? palette_as_word(key->palette) : scene_get(key, name);
    if (strcmp(value, "auto") != 0)
        buffer_printf(text, " %s=%s", name, value);
    free(value);
}

/* Those of the key that the scene has too. */
static void add_parameters(Buffer *text, const Scene *scene, const Scene *key)
{
    Error unused;
    Expr *function = scene_parse(key, &unused);
    DecimalComplex value = {0};
    for (int k = 0; function && k < function->parameter_count; k++) {
        const char *name = function->parameters[k].name;
        if (scene_get_parameter(scene, name, &value) && scene_get_parameter(key, name, &value)) {
            char *digits = decimal_complex_text(&value);
            buffer_printf(text, " set=%s=%s", name, digits);
            free(digits);
        }
    }
    decimal_complex_free(&value);
    expr_free(function);
}

static void warn_of_fixed_options(const Scene *scene, const Scene *key, const char *source,
                                  Buffer *warnings)
{
    static const char *const fixed[] = {"function", "method",   "flip",      "coloring",
                                        "stepped",  "inside",   "finder",    "ending",
                                        "critical", "interior", "stripes",   "memory",
                                        "trap",     "trap-at",  "trap-size", "trap-angle"};
    for (int i = 0; i < COUNT_OF(fixed); i++) {
        char *ours = scene_get(scene, fixed[i]), *theirs = scene_get(key, fixed[i]);
        if (scene_given(key, fixed[i]) && strcmp(ours, theirs) != 0)
            buffer_printf(warnings,
                          "the %s of keyframe '%s' is not used: it cannot change gradually\n",
                          fixed[i], excerpt(source).text);
        free(ours);
        free(theirs);
    }
}

static void add_key(Buffer *text, const Scene *scene, const Scene *key)
{
    add_setting(text, key, "fractal");
    for (const char *const *name = tween_options; *name; name++)
        if (strcmp(*name, "set") == 0)
            add_parameters(text, scene, key);
        else if (strcmp(*name, "start") != 0 || !(key->start_formula || scene->start_formula))
            add_setting(text, key, *name);
}

char *keyframes_text(const Keyframes *list)
{
    Buffer text = {0};
    for (int k = 1; k < list->count; k++) {
        char *time = real_text(list->keys[k].seconds);
        buffer_printf(&text, "%s%s:", k > 1 ? "; " : "", time);
        add_key(&text, &list->keys[0].scene, &list->keys[k].scene);
        if (!list->keys[k].scene.palette && list->keys[k - 1].scene.palette)
            buffer_add(&text, " palette=auto");
        free(time);
    }
    return buffer_take(&text);
}

static bool spell_out(Buffer *text, const Scene *scene, const char *source,
                      const LoadOptions *options, Error *error)
{
    Scene key;
    scene_init(&key);
    const bool ok = load_scene(&key, source, options, error);
    if (ok) {
        add_key(text, scene, &key);
        if (options && options->warnings)
            warn_of_fixed_options(scene, &key, source, options->warnings);
    }
    scene_free(&key);
    return ok;
}

/* A palette may be a file, or have characters that keyframes cannot hold. */
static bool add_palette(Buffer *text, const char *value, const LoadOptions *options, Error *error)
{
    Scene key;
    scene_init(&key);
    const bool ok = load_option(&key, "palette", value, options, error);
    if (ok) {
        char *word = palette_as_word(key.palette);
        buffer_printf(text, " palette=%s", word);
        free(word);
    }
    scene_free(&key);
    return ok;
}

static bool add_settings(Buffer *text, char *settings, const LoadOptions *options, Error *error)
{
    static const char palette[] = "palette=";
    for (const char *setting; (setting = strsep(&settings, " "));)
        if (!starts_with_word(setting, palette))
            buffer_printf(text, " %s", setting);
        else if (!add_palette(text, setting + strlen(palette), options, error))
            return false;
    return true;
}

static bool add_entry(Buffer *text, const Scene *scene, char *entry, double *seconds,
                      const LoadOptions *options, Error *error)
{
    if (!keyframe_cut_time(&entry, seconds, error))
        return false;
    char *time = real_text(*seconds);
    buffer_printf(text, "%s%s:", text->length ? "; " : "", time);
    free(time);
    char *rest = trim_spaces(entry);
    if (*rest && (!strchr(rest, '=') || access(rest, F_OK) == 0))
        return spell_out(text, scene, rest, options, error);
    return add_settings(text, rest, options, error);
}

bool load_keyframes(Scene *scene, const char *value, const LoadOptions *options, Error *error)
{
    if (!value[strspn(value, " ;")] || strcmp(value, "none") == 0)
        return scene_set(scene, "keyframes", value, error);
    char *copy = duplicate(value), *rest = copy;
    Buffer text = {0};
    double seconds = 0;
    bool ok = true;
    for (char *entry; ok && (entry = strsep(&rest, ";"));)
        if (*trim_spaces(entry))
            ok = add_entry(&text, scene, entry, &seconds, options, error);
    if (!ok)
        error_prefix(error, "keyframes: ");
    char *spelled = buffer_take(&text);
    ok = ok && scene_set(scene, "keyframes", spelled, error);
    if (ok && !scene_given(scene, "duration"))
        scene->duration = fmax(seconds, 1e-3);
    free(spelled);
    free(copy);
    return ok;
}
