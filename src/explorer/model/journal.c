#include "explorer/model/journal.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/model/navigate.h"
#include "explorer/model/paths.h"
#include "io/load.h"
#include "io/text.h"
#include "number/number.h"

enum { HISTORY_BYTES = 4 << 20 };

static const double PAUSE_SECONDS = 0.5;
static const char SEPARATOR[] = "---";

static const struct {
    const char *name;
    size_t offset;
    double low, high;
} KEYS[] = {
    {"width", offsetof(Settings, width), 0, 32768},
    {"height", offsetof(Settings, height), 0, 32768},
    {"text-size", offsetof(Settings, text_size), 0.5, 4},
    {"rate", offsetof(Settings, rate), 5, 120},
    {"speed", offsetof(Settings, speed), 0.1, 8},
    {"smooth", offsetof(Settings, smooth), 0, 1},
    {"inset", offsetof(Settings, inset), 0, 1},
};

static double setting_at(const Settings *settings, int key)
{
    double value;
    memcpy(&value, (const char *)settings + KEYS[key].offset, sizeof value);
    return value;
}

static bool read_own(Text *text, const char *name)
{
    Error ignored;
    char *path = own_path(HOME_STATE, name, &ignored);
    const bool ok = path && text_read(text, path, &ignored);
    text->origin = name;
    free(path);
    return ok;
}

void journal_read_settings(Settings *settings)
{
    Text text;
    if (!read_own(&text, "settings"))
        return;
    for (int line = 0; line < text.count; line++) {
        char *rest = text.lines[line];
        const char *name = trim_spaces(strsep(&rest, "="));
        double value;
        Error ignored;
        for (int k = 0; rest && k < COUNT_OF(KEYS); k++)
            if (strcmp(name, KEYS[k].name) == 0 &&
                parse_real(trim_spaces(rest), KEYS[k].low, KEYS[k].high, &value, &ignored))
                memcpy((char *)settings + KEYS[k].offset, &value, sizeof value);
    }
    text_free(&text);
}

static void read_scenes(History *history, const char *name)
{
    Text text;
    if (!read_own(&text, name))
        return;
    Buffer one = {0};
    for (int line = 0; line <= text.count; line++) {
        if (line < text.count && strcmp(text.lines[line], SEPARATOR) != 0) {
            buffer_printf(&one, "%s\n", text.lines[line]);
            continue;
        }
        Scene scene;
        scene_init(&scene);
        Error ignored;
        if (one.text && load_scene_text(&scene, one.text, name, &ignored) &&
            scene_check(&scene, &ignored))
            history_add(history, &scene);
        scene_free(&scene);
        buffer_free(&one);
    }
    text_free(&text);
}

void journal_read(History *history)
{
    read_scenes(history, "history");
    read_scenes(history, "last.fatou");
}

/* Frees the text. */
static bool write_own(const char *name, char *text, Error *error)
{
    char *path = own_path(HOME_STATE, name, error);
    if (path)
        make_parents(path);
    const bool ok = path && save_text(path, text, error);
    free(path);
    free(text);
    return ok;
}

static char *settings_text(const Settings *settings)
{
    Buffer text = {0};
    for (int k = 0; k < COUNT_OF(KEYS); k++)
        buffer_printf(&text, "%s = %g\n", KEYS[k].name, setting_at(settings, k));
    return buffer_take(&text);
}

/* As many of the latest scenes as there is room for. */
static char *history_text(const History *history)
{
    char *texts[HISTORY_LENGTH];
    int first = history->count;
    for (size_t bytes = 0; first > 0 && bytes < HISTORY_BYTES; bytes += strlen(texts[first])) {
        first--;
        texts[first] = scene_to_text(&history->scenes[first]);
    }
    Buffer text = {0};
    for (int k = first; k < history->count; k++) {
        buffer_printf(&text, "%s%s\n", texts[k], SEPARATOR);
        free(texts[k]);
    }
    return buffer_take(&text);
}

static void write_all(void *context, Control *control)
{
    (void)control;
    Journal *journal = context;
    Error *error = &journal->error;
    const bool ok = write_own("settings", settings_text(&journal->settings), error) &&
                    (!journal->writes_scenes ||
                     (write_own("history", history_text(&journal->history), error) &&
                      write_own("last.fatou", scene_to_text(&journal->scene), error)));
    journal->failed = !ok;
}

void journal_init(Journal *journal, const Scene *plain, const Settings *settings)
{
    *journal = (Journal){.settings = *settings, .is_empty = !plain};
    scene_init(&journal->scene);
    if (plain)
        scene_copy(&journal->scene, plain);
}

/* A window of another size is no other place. */
static bool is_elsewhere(const Scene *kept, const Scene *scene)
{
    Scene sized = *scene; /* borrows, and is only read */
    view_resize(&sized, kept->width, kept->height);
    return !scene_equal(kept, &sized);
}

double journal_keep(Journal *journal, const Scene *scene, const History *history,
                    const Settings *settings, double now)
{
    const bool moved = journal->is_empty || is_elsewhere(&journal->scene, scene);
    bool changed = moved;
    for (int k = 0; k < COUNT_OF(KEYS); k++)
        changed = changed || setting_at(settings, k) != setting_at(&journal->settings, k);
    if (!changed)
        return INFINITY;
    if (now < journal->next_at || (journal->errand.work && !journal->errand.done))
        return fmax(journal->next_at, now + PAUSE_SECONDS / 4);
    errand_finish(&journal->errand);
    journal->is_empty = false;
    journal->next_at = now + PAUSE_SECONDS;
    journal->writes_scenes = moved;
    journal->settings = *settings;
    scene_copy(&journal->scene, scene);
    history_free(&journal->history);
    for (int k = 0; k <= history->present && k < history->count; k++)
        history_add(&journal->history, &history->scenes[k]);
    errand_start(&journal->errand, write_all, journal, NULL);
    return INFINITY;
}

bool journal_complains(Journal *journal, Error *error)
{
    if (journal->told || !journal->errand.done || !journal->failed)
        return false;
    *error = journal->error;
    error_prefix(error, "your place will not be remembered: ");
    return journal->told = true;
}

void journal_flush(Journal *journal, const Scene *scene, const History *history,
                   const Settings *settings)
{
    errand_finish(&journal->errand);
    journal_keep(journal, scene, history, settings, INFINITY);
    errand_finish(&journal->errand);
}

void journal_free(Journal *journal)
{
    errand_finish(&journal->errand);
    scene_free(&journal->scene);
    history_free(&journal->history);
}
