#include "explorer/controls/entries.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/window/ui.h"
#include "number/number.h"
#include "scene/function.h"

typedef struct EntryInfo {
    const char *label, *option;
    const char *first, *help; /* of those that are not the scene's */
} EntryInfo;

static const EntryInfo INFOS[ENTRY_COUNT] = {
    [ENTRY_FUNCTION] = {"function", "function"},
    [ENTRY_C] = {"c", "c"},
    [ENTRY_START] = {"start", "start"},
    [ENTRY_OMEGA] = {"omega", "omega"},
    [ENTRY_POINTS] = {"points", "points"},
    [ENTRY_SEED] = {"seed", "seed"},
    [ENTRY_CENTER] = {"center", "center"},
    [ENTRY_RADIUS] = {"radius", "radius"},
    [ENTRY_ROTATE] = {"rotate", "rotate"},
    [ENTRY_ITERATIONS] = {"iterations", "iterations"},
    [ENTRY_PERIOD] = {"period", "color-period"},
    [ENTRY_PATH] = {"path", "path"},
    [ENTRY_ZOOM_TO] = {"zoom to", "zoom-to"},
    [ENTRY_DURATION] = {"seconds", "duration"},
    [ENTRY_SIZE] = {"size", "size", "1920x1080"},
    [ENTRY_SAMPLES] = {"samples", "samples", "auto"},
    [ENTRY_FPS] = {"frames/s", NULL, "30", "Of a film, 1 to 240."},
    [ENTRY_FILE] =
        {"file", NULL, "",
         "A picture is .png, .ppm or .exr; a film is .mp4, .webm or .gif. A name that is "
         "taken gets a number."},
    [ENTRY_BOOKMARK] = {"name", NULL, "", "Of the next bookmark."},
    [ENTRY_PALETTE_NAME] = {"name", NULL, "", "To save this palette under."},
};

static bool is_parameter(EntryId id)
{
    return id >= ENTRY_PARAMETER && id < ENTRY_CENTER;
}

static EntryInfo info_of(const Entry *entry, EntryId id)
{
    if (id >= ENTRY_OPTION && id < ENTRY_SIZE) {
        const char *name = scene_option((int)(id - ENTRY_OPTION))->name;
        return (EntryInfo){.label = name, .option = name};
    }
    return is_parameter(id) ? (EntryInfo){.label = entry->name, .option = "set"} : INFOS[id];
}

const OptionInfo *option_named(const char *name)
{
    int index = 0;
    while (strcmp(scene_option(index)->name, name) != 0)
        index++;
    return scene_option(index);
}

static void replace(char **text, char *with)
{
    free(*text);
    *text = with;
}

void entries_init(Entries *entries)
{
    *entries = (Entries){.suspect = -1};
    for (EntryId id = 0; id < ENTRY_COUNT; id++)
        entry_set(entries, id, INFOS[id].first ? INFOS[id].first : "");
}

void entries_free(Entries *entries)
{
    for (Entry *entry = entries->entries; entry < entries->entries + ENTRY_COUNT; entry++) {
        free(entry->text);
        free(entry->problem);
        free(entry->value);
    }
    free(entries->suspected);
}

const char *entry_text(const Entries *entries, EntryId id)
{
    return entries->entries[id].text;
}

void entry_set(Entries *entries, EntryId id, const char *text)
{
    replace(&entries->entries[id].text, duplicate(text));
}

static void set_problem(Entry *entry, const Error *error)
{
    replace(&entry->problem, error ? duplicate(error->message) : NULL);
    /* The lines that point at a column need a terminal's even letters. */
    if (error)
        entry->problem[strcspn(entry->problem, "\n")] = '\0';
    replace(&entry->value, NULL);
}

bool entries_blame(Entries *entries, const Error *error)
{
    const int id = entries->suspect;
    if (id < 0)
        return false;
    entry_set(entries, id, entries->suspected);
    set_problem(&entries->entries[id], error);
    entries->suspect = -1;
    return true;
}

bool entries_forgive(Entries *entries)
{
    bool any = false;
    for (EntryId id = 0; id < ENTRY_COUNT; id++) {
        Entry *entry = &entries->entries[id];
        if (entry->problem && INFOS[id].first)
            entry_set(entries, id, INFOS[id].first);
        any = any || entry->problem;
        set_problem(entry, NULL);
    }
    return any;
}

void entries_acquit(Entries *entries)
{
    entries->suspect = -1;
}

/* What moves is shown as it is at the moment. */
static char *present_value(EntryInfo info, EntryId id, const Session *session)
{
    if (id == ENTRY_FUNCTION)
        return duplicate(scene_function(&session->still));
    if (session->playing && session->scene.path && id < ENTRY_CENTER &&
        strcmp(info.label, path_target(&session->scene).name) == 0) {
        const Complex value = session_moved_value(session);
        Buffer text = {0};
        buffer_printf(&text, "%.6f%+.6fi", value.re, value.im);
        return buffer_take(&text);
    }
    if (!is_parameter(id))
        return scene_get(id < ENTRY_PATH ? &session->still : &session->scene, info.option);
    DecimalComplex value = {0};
    scene_get_parameter(&session->still, info.label, &value);
    char *text = decimal_complex_text(&value);
    decimal_complex_free(&value);
    return text;
}

static bool apply(EntryInfo info, EntryId id, const char *text, Session *session, Error *error)
{
    const char *option = info.option;
    session_record(session);
    if (id == ENTRY_PATH && strcmp(text, "none") != 0 && *text)
        return session_follow(session, text, error);
    if (id == ENTRY_C || id == ENTRY_OMEGA || is_parameter(id)) {
        DecimalComplex value = {0};
        const bool ok = decimal_complex_parse(&value, text, error) &&
                        session_place(session, info.label, &value, error);
        decimal_complex_free(&value);
        return ok;
    }
    if (id >= ENTRY_CENTER && id <= ENTRY_ROTATE)
        session_steer(session);
    const bool cleared = !*text && (id == ENTRY_PATH || id == ENTRY_ZOOM_TO);
    if (!session_set(session, option, cleared ? "none" : text, error))
        return false;
    if (id == ENTRY_ZOOM_TO && session_steers_itself(session)) {
        session->scene.time = 0;
        session_play(session, true);
    }
    return true;
}

static bool check(EntryId id, const char *text, Error *error)
{
    double fps;
    if (!INFOS[id].option)
        return id != ENTRY_FPS || parse_real(text, 1, 240, &fps, error);
    Scene scene;
    scene_init(&scene);
    const bool ok = scene_set(&scene, INFOS[id].option, text, error);
    scene_free(&scene);
    return ok;
}

bool size_from_text(const char *text, int size[2], Error *error)
{
    Scene scene;
    scene_init(&scene);
    const bool ok = scene_set(&scene, "size", text, error);
    size[0] = ok ? scene.width : 0;
    size[1] = scene.height;
    scene_free(&scene);
    return ok;
}

static void enter(Entries *entries, EntryId id, Session *session)
{
    Entry *entry = &entries->entries[id];
    Error error;
    const bool of_scene = id < ENTRY_SIZE;
    const EntryInfo info = info_of(entry, id);
    const bool sizes = of_scene && strcmp(info.option, "size") == 0;
    const bool ok = sizes      ? size_from_text(entry->text, entries->size, &error)
                    : of_scene ? apply(info, id, entry->text, session, &error)
                               : check(id, entry->text, &error);
    set_problem(entry, ok ? NULL : &error);
    if (ok && of_scene && !sizes) {
        entries->suspect = (int)id;
        replace(&entries->suspected, duplicate(entry->text));
    }
}

static void follow_scene(Entry *entry, EntryId id, const Session *session)
{
    if (entry->problem) {
        char *value = scene_get(&session->scene, info_of(entry, id).option);
        if (entry->value && strcmp(entry->value, value) != 0)
            set_problem(entry, NULL);
        replace(&entry->value, value);
    }
    if (!entry->problem && !entry->editing)
        replace(&entry->text, present_value(info_of(entry, id), id, session));
}

void entry_show(Entries *entries, EntryId id, Session *session)
{
    Entry *entry = &entries->entries[id];
    const EntryInfo own = info_of(entry, id), *info = &own;
    if (id < ENTRY_SIZE)
        follow_scene(entry, id, session);
    ui_label(info->label);
    ui_tooltip(info->option ? option_named(info->option)->help : info->help);
    const UiEntry state = ui_entry(info->label, &entry->text, entry->problem);
    entry->editing = state == UI_ENTRY_EDITING;
    if (state == UI_ENTRY_ENTERED || state == UI_ENTRY_LEFT)
        enter(entries, id, session);
    if (entry->problem)
        ui_paragraph(entry->problem, UI_BAD);
}

/* It moves the real part, about the value that the parameter had when it last came from elsewhere.
 */
static void show_slider(Entry *entry, Complex value, Session *session)
{
    const double reach = exp2(ceil(log2(fmax(fabs(entry->middle), 1)))) / 2;
    if (fabs(value.re - entry->middle) > 1.01 * reach)
        entry->middle = value.re;
    float share = (float)((value.re - entry->middle) / reach);
    ui_scope_begin(entry->name);
    ui_label("");
    const bool moved = ui_slider("real part", &share, -1, 1, "", 0);
    ui_tooltip("Its real part. To drag it in the plane, choose it under Animation.");
    if (ui_grabbed())
        session_record(session);
    ui_scope_end();
    if (!moved)
        return;
    Buffer text = {0};
    buffer_printf(&text, "%.4g,%.15g", entry->middle + share * reach, value.im);
    DecimalComplex placed = {0};
    Error error;
    const bool ok = decimal_complex_parse(&placed, text.text, &error) &&
                    session_place(session, entry->name, &placed, &error);
    set_problem(entry, ok ? NULL : &error);
    decimal_complex_free(&placed);
    buffer_free(&text);
}

void entries_show_parameters(Entries *entries, Session *session)
{
    Error error;
    Expr *function = scene_parse(&session->still, &error);
    for (int k = 0; function && k < function->parameter_count; k++) {
        const ExprParameter *parameter = &function->parameters[k];
        Entry *entry = &entries->entries[ENTRY_PARAMETER + k];
        if (strcmp(entry->name, parameter->name) != 0) {
            memcpy(entry->name, parameter->name, sizeof entry->name);
            entry->middle = parameter->value.re;
            set_problem(entry, NULL);
        }
        entry_show(entries, ENTRY_PARAMETER + k, session);
        show_slider(entry, parameter->value, session);
    }
    expr_free(function);
}
