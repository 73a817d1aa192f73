/* Finds the format of what a user names, and hands it to that format's reader. */
#include "io/load.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "io/formats/formats.h"
#include "io/jpeg.h"
#include "io/keyframes.h"
#include "io/output.h"
#include "io/picture.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/presets.h"
#include "scene/versions.h"

typedef enum Content { LOCATION, PALETTE, POINTS, ANYTHING } Content;

static const char *const content_names[] = {"a scene", "a palette", "a path"};

typedef struct Format {
    const char *extension;
    Content content;
    ReadFormat *read;
    const char *signs[5]; /* how one of its lines starts, for a file of another name */
    const char *maker;    /* of a format that is only recognized, and has no reader */
} Format;

/* The first of each content is assumed where nothing else tells. */
static const Format formats[] = {
    {".fatou", LOCATION, read_fatou,
     .signs = {"fractal =", "center =", "radius =", "version = 1", "version = 2"}},
    {".kfr", LOCATION, read_kfr, .signs = {"Re:", "Zoom:"}},
    {".toml", LOCATION, read_toml,
     .signs = {"[location]", "location.", "real =", "program =", "zoom ="}},
    {".par", LOCATION, read_par, .signs = {"reset", "center-mag=", "corners="}},
    {".frm", LOCATION, read_frm, .signs = {NULL}},
    {".xpf", LOCATION, read_xpf, .signs = {"(initstate", "(formula", "(view"}},
    {".fct", LOCATION, .signs = {"gnofract4d parameter"}, .maker = "Gnofract 4D"},
    {".upr", LOCATION, .signs = {"mapping:"}, .maker = "Ultra Fractal"},
    {".ufr", LOCATION, .maker = "Ultra Fractal"},
    {".map", PALETTE, read_map, .signs = {NULL}},
    {".gpl", PALETTE, read_map, .signs = {"GIMP Palette"}},
    {".ggr", PALETTE, read_ggr, .signs = {"GIMP Gradient"}},
    {".ugr", PALETTE, read_ugr, .signs = {"gradient:"}},
    {".kfp", PALETTE, read_kfp, .signs = {NULL}},
    {".kfr", PALETTE, read_kfp, .signs = {NULL}},
    {".toml", PALETTE, read_toml_palette, .signs = {NULL}},
    {".csv", POINTS, read_points, .signs = {NULL}},
};

static const Format *format_by_sign(const Text *text)
{
    for (int line = 0; line < text->count && line < 1000; line++)
        for (int i = 0; i < COUNT_OF(formats); i++)
            for (int k = 0; k < COUNT_OF(formats[i].signs) && formats[i].signs[k]; k++)
                if (starts_with_word(text->lines[line], formats[i].signs[k]))
                    return &formats[i];
    return NULL;
}

/* A spreadsheet's "sep=;" is none. */
static bool has_settings(const Text *text)
{
    for (int line = 0; line < text->count; line++)
        if (strchr(text->lines[line], '=') && text->lines[line][0] != '#' &&
            !starts_with_word(text->lines[line], "sep="))
            return true;
    return false;
}

/* Where it may hold several things, that which is wanted. A .csv may be a table of colors too. */
static const Format *format_by_extension(const Text *text, Content wanted)
{
    if (wanted == ANYTHING && path_has_extension(text->origin, ".toml") && !format_by_sign(text))
        for (int line = 0; line < text->count; line++)
            wanted = starts_with_word(text->lines[line], "palette") ? PALETTE : wanted;
    const Format *found = NULL;
    for (const Format *format = formats; format < formats + COUNT_OF(formats); format++)
        if (path_has_extension(text->origin, format->extension) &&
            (format->content != POINTS || wanted != PALETTE) &&
            (!found || format->content == wanted))
            found = format;
    return found;
}

static const Format *find_format(const Reader *reader, Content wanted)
{
    const Format *format = reader->from_file ? format_by_extension(&reader->text, wanted) : NULL;
    format = format ? format : format_by_sign(&reader->text);
    if (format)
        return format;
    if (wanted == ANYTHING)
        wanted = has_settings(&reader->text) ? LOCATION : POINTS;
    for (format = formats; format->content != wanted;)
        format++;
    return format;
}

/* Frees the reader's text. */
static bool read_content(Reader *reader, Content wanted, Error *error)
{
    const Format *format = find_format(reader, wanted);
    if (!format->read || (wanted != ANYTHING && format->content != wanted)) {
        static const char *const uses[] = {"give it as SCENE", "use --palette", "use --path"};
        if (format->read)
            error_set(error, ERROR_INPUT, "this is %s, not %s; %s", content_names[format->content],
                      content_names[wanted], uses[format->content]);
        else
            error_set(error, ERROR_INPUT, "this is a fractal of %s (%s), which fatou does not read",
                      format->maker, format->extension);
        text_locate(&reader->text, NO_LINE, error);
        text_free(&reader->text);
        return false;
    }
    Scene *scene = reader->scene, draft;
    if (format->content == LOCATION)
        scene_init(&draft);
    else
        scene_clone(&draft, scene);
    reader->scene = &draft;
    const bool ok = reader_run(reader, format->read, error);
    reader->scene = scene;
    /* Other programs start at 0 and count escapes, as version 1 did. */
    for (const OldDefault *old = old_defaults; ok && old->option; old++)
        if (format->content == LOCATION && format->read != read_fatou &&
            draft.fractal != FRACTAL_NEWTON && old->matters(&draft))
            scene_set(&draft, old->option, old->value, error);
    if (ok)
        scene_copy(scene, &draft);
    scene_free(&draft);
    return ok;
}

static bool load_file(Scene *scene, const char *path, Content wanted, const LoadOptions *options,
                      Error *error)
{
    Reader reader = {.scene = scene,
                     .from_file = true,
                     .entry = options ? options->entry : NULL,
                     .warnings = options ? options->warnings : NULL};
    return text_read(&reader.text, path, error) && read_content(&reader, wanted, error);
}

bool load_scene_text(Scene *scene, const char *text, const char *origin, Error *error)
{
    Reader reader = {.scene = scene};
    return text_decode(&reader.text, text, strlen(text), origin, error) &&
           read_content(&reader, LOCATION, error);
}

static bool exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

typedef enum PictureKind { NO_PICTURE, PICTURE_PNG, PICTURE_JPEG } PictureKind;

/* By its first bytes, except in a pipe, which would lose them; or else by its name. */
static PictureKind picture_kind(const char *path)
{
    char start[4] = {0};
    FILE *file = path_is_stream(path) ? NULL : fopen(path, "rbe");
    const bool begun = file && fread(start, sizeof start, 1, file) == 1;
    if (file)
        fclose(file);
    if (begun && memcmp(start, "\xFF\xD8\xFF", 3) == 0)
        return PICTURE_JPEG;
    if ((begun && memcmp(start, "\x89PNG", sizeof start) == 0) || path_has_extension(path, ".png"))
        return PICTURE_PNG;
    return path_has_extension(path, ".jpg") || path_has_extension(path, ".jpeg") ? PICTURE_JPEG
                                                                                 : NO_PICTURE;
}

/* What XaoS leaves in a JPEG has the name of a PNG's chunk before it. */
static char *jpeg_scene_text(const char *path, Error *error)
{
    Buffer comment = {0};
    const bool ok = jpeg_comment(path, &comment, error);
    const char *text = buffer_text(&comment);
    text += starts_with_word(text, "Metadata: ") ? strlen("Metadata: ") : 0;
    char *copy = ok ? duplicate(text) : NULL;
    buffer_free(&comment);
    return copy;
}

/* Another program's comment counts only if it has the signs of a location. */
static bool load_picture(Scene *scene, const char *path, const LoadOptions *options, Error *error)
{
    bool own = false;
    char *text = picture_kind(path) == PICTURE_PNG ? png_scene_text(path, &own, error)
                                                   : jpeg_scene_text(path, error);
    Reader reader = {.scene = scene, .warnings = options ? options->warnings : NULL};
    const bool found = text != NULL;
    const bool decoded = found && text_decode(&reader.text, text, strlen(text), path, error);
    free(text);
    if (decoded && (own || format_by_sign(&reader.text)))
        return read_content(&reader, LOCATION, error);
    if (decoded)
        text_free(&reader.text);
    return found && !own &&
           fail_input(error, "'%.800s' carries no fatou scene, and no other program's location",
                      path);
}

static bool refuse_missing(const char *source, Error *error)
{
    const char **names = allocate((size_t)preset_count() + 1, sizeof *names);
    for (int i = 0; i < preset_count(); i++)
        names[i] = preset_at(i)->name;
    const char *nearest = nearest_word(source, names);
    free(names);
    if (nearest)
        return fail_input(error, "'%s' is no file and no preset; did you mean %s?",
                          excerpt(source).text, nearest);
    return fail_input(error, "'%s' is no file and no preset; fatou presets lists them",
                      excerpt(source).text);
}

bool load_scene(Scene *scene, const char *source, const LoadOptions *options, Error *error)
{
    const Preset *preset = preset_find(source);
    if (preset) {
        preset_load(preset, scene);
        return true;
    }
    if (!exists(source) && !strpbrk(source, "./"))
        return refuse_missing(source, error);
    return picture_kind(source) ? load_picture(scene, source, options, error)
                                : load_file(scene, source, LOCATION, options, error);
}

/* "FILE.ugr:NAME" names an entry, for when --entry is taken by the scene. */
static bool load_palette(Scene *scene, const char *value, const LoadOptions *options, Error *error)
{
    LoadOptions own = options ? *options : (LoadOptions){0};
    char *path = duplicate(value);
    for (char *colon = strchr(path, ':'); colon && !exists(value); colon = strchr(colon + 1, ':')) {
        if (colon - path >= 4 && starts_with_word(colon - 4, ".ugr")) {
            *colon = '\0';
            own.entry = colon + 1;
            break;
        }
    }
    const bool ok = load_file(scene, path, PALETTE, &own, error);
    free(path);
    return ok;
}

static bool load_zoom_target(Scene *scene, const char *source, const LoadOptions *options,
                             Error *error)
{
    Scene target;
    scene_init(&target);
    bool ok = load_scene(&target, source, options, error);
    if (ok) {
        char *center = decimal_complex_text(&target.center);
        ok = scene_set(scene, "zoom-center", center, error) &&
             scene_set(scene, "zoom-to", decimal_text(&target.radius), error);
        free(center);
    }
    scene_free(&target);
    return ok;
}

bool load_option(Scene *scene, const char *name, const char *value, const LoadOptions *options,
                 Error *error)
{
    if (same_word(name, "keyframes"))
        return load_keyframes(scene, value, options, error);
    if (scene_set(scene, name, value, error))
        return true;
    const bool file = exists(value) || names_a_file(value);
    if (file && same_word(name, "palette"))
        return load_palette(scene, value, options, error);
    if (file && same_word(name, "path"))
        return load_file(scene, value, POINTS, options, error);
    if ((file || preset_find(value)) && same_word(name, "zoom-to"))
        return load_zoom_target(scene, value, options, error);
    return false;
}

bool load_any(Scene *scene, const char *path, const LoadOptions *options, Error *error)
{
    if (picture_kind(path))
        return load_picture(scene, path, options, error);
    const bool had_path = scene->path != NULL;
    if (!load_file(scene, path, ANYTHING, options, error))
        return false;
    /* Points dropped on the Mandelbrot set are values of c, whose Julia sets are to be seen. */
    if (!had_path && scene->path && scene->fractal == FRACTAL_MANDELBROT) {
        scene->fractal = FRACTAL_JULIA;
        scene_home(scene);
    }
    return true;
}
