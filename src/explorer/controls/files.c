/* The dialog of Open and Save As. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/documents.h"

/* The typed or chosen name, from the dialog's folder; to free. */
static char *full_path(const FileDialog *files, const char *name)
{
    char *expanded = expand_path(name);
    Buffer path = {0};
    const bool whole = expanded[0] == '/', root = strcmp(files->folder, "/") == 0;
    buffer_printf(&path, "%s%s%s", whole ? "" : files->folder, whole || root ? "" : "/", expanded);
    free(expanded);
    return buffer_take(&path);
}

static void set_name(FileDialog *files, const char *name)
{
    char *copy = duplicate(name);
    free(files->name);
    files->name = copy;
}

static void enter_folder(FileDialog *files, const char *path)
{
    char *real = realpath(path, NULL);
    free(files->folder);
    files->folder = real ? real : duplicate("/");
    files->failed = !listing_read(&files->listing, files->folder, &files->error);
}

static void accept(Explorer *explorer, const char *name)
{
    FileDialog *files = &explorer->files;
    char *path = full_path(files, name);
    if (*name && is_folder(path)) {
        if (name == files->name)
            set_name(files, "");
        enter_folder(files, path);
    } else if (explorer->dialog == DIALOG_SAVE) {
        files->failed = !save_as(explorer, path, &files->error);
        explorer->dialog = files->failed ? DIALOG_SAVE : DIALOG_NONE;
    } else if (*name) {
        files->failed = !open_path(explorer, path, &files->error);
        explorer->dialog = files->failed ? DIALOG_OPEN : DIALOG_NONE;
    }
    files->wants_keys = true;
    explorer->deaf = FOCUS_FRAMES;
    free(path);
}

static void show_listing(Explorer *explorer, float height)
{
    FileDialog *files = &explorer->files;
    ui_list_begin(files->folder, height);
    const char *picked = ui_menu_item("../", false) ? "../" : NULL;
    for (int i = 0; i < files->listing.count; i++)
        if (ui_menu_item(files->listing.names[i],
                         strcmp(files->listing.names[i], files->name) == 0))
            picked = files->listing.names[i];
    ui_list_end();
    if (picked && (strchr(picked, '/') || explorer->dialog == DIALOG_OPEN))
        accept(explorer, picked);
    else if (picked)
        set_name(files, picked);
}

void files_show(Explorer *explorer)
{
    FileDialog *files = &explorer->files;
    const bool saves = explorer->dialog == DIALOG_SAVE;
    if (!saves && explorer->dialog != DIALOG_OPEN)
        return;
    if (explorer->shown_dialog != explorer->dialog) {
        set_name(files, "");
        enter_folder(files, files->folder ? files->folder : ".");
        files->wants_keys = true;
    }
    const float height = begin_dialog(explorer, saves ? "Save as" : "Open", 36);
    ui_paragraph(files->folder, UI_DIM);
    show_listing(explorer, fmaxf(fminf(height - 9 * ui_em(), 22 * ui_em()), 2 * ui_em()));
    ui_label("name");
    if (files->wants_keys) {
        ui_focus_next();
        explorer->deaf = FOCUS_FRAMES;
    }
    files->wants_keys = false;
    const bool entered = ui_entry("name", &files->name, files->failed) == UI_ENTRY_ENTERED;
    ui_paragraph(files->failed ? files->error.message
                 : saves
                     ? "As .png, .ppm, .exr, .fatou or .kfr. A name that is taken gets a number."
                     : "A scene, a picture with its scene, a palette or a path.",
                 files->failed ? UI_BAD : UI_DIM);
    if (ui_button(saves ? "Save" : "Open", 6 * ui_em(), true) || entered)
        accept(explorer, files->name);
    ui_window_end();
}
