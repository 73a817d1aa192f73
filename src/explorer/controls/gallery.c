#include "explorer/actions.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/documents.h"
#include "scene/presets.h"

static const float TILE_EMS = 10.5F;
static const double POLL_SECONDS = 0.03;

typedef struct Rows {
    int columns, placed;
    float width, height;
} Rows;

/* True if it is pressed. The caller ends its column and scope. */
static bool begin_tile(Explorer *explorer, Rows *rows, const Shelf *shelf, const char *name,
                       bool removed)
{
    if (rows->placed++ % rows->columns > 0)
        ui_same_line(0);
    ui_scope_begin(name);
    ui_column_begin();
    bool later = false;
    const unsigned texture = !removed && ui_is_visible(rows->width, rows->height)
                                 ? thumbnail_of(&explorer->thumbnails, shelf, name, &later)
                                 : 0;
    if (later)
        explorer_due(explorer, explorer->now + POLL_SECONDS);
    return ui_tile(texture, rows->width, rows->height, removed ? "Deleted. Click to undo." : name);
}

static void end_tile(void)
{
    ui_column_end();
    ui_scope_end();
}

/* A deleted one keeps its place, so that a double click meets no other. */
static void show_bookmarks(Explorer *explorer, Rows rows)
{
    const Shelf *shelf = &explorer->bookmarks;
    ui_scope_begin("bookmarks");
    for (int i = 0; i < shelf->count; i++) {
        const bool removed = shelf->items[i].removed_to;
        const bool pressed = begin_tile(explorer, &rows, shelf, shelf->items[i].name, removed);
        if (removed)
            ui_label_alone(" ");
        else if (ui_button("Delete", 0, false))
            remove_bookmark(explorer, i);
        end_tile();
        if (pressed && removed)
            restore_bookmark(explorer, i);
        else if (pressed)
            open_bookmark(explorer, shelf->items[i].name);
    }
    ui_scope_end();
}

static void show_presets(Explorer *explorer, Rows rows)
{
    for (int i = 0; i < preset_count(); i++) {
        const bool pressed = begin_tile(explorer, &rows, NULL, preset_at(i)->name, false);
        ui_tooltip(preset_at(i)->summary);
        end_tile();
        if (pressed)
            open_preset(explorer, i);
    }
}

void gallery_show(Explorer *explorer)
{
    const bool shown = explorer->dialog == DIALOG_GALLERY,
               was = explorer->shown_dialog == DIALOG_GALLERY;
    if (was && !shown)
        thumbnails_forget(&explorer->thumbnails, false);
    if (!shown)
        return;
    if (!was)
        shelf_read(&explorer->bookmarks);
    ui_list_begin("tiles", begin_dialog(explorer, "Gallery", 6.4F * TILE_EMS));
    Rows rows = {.columns = (int)fmaxf(ui_width_left() / (TILE_EMS * ui_em()), 1)};
    rows.width = share_of_line(rows.columns);
    rows.height = floorf(rows.width * THUMBNAIL_HEIGHT / THUMBNAIL_WIDTH);
    if (explorer->bookmarks.count > 0) {
        ui_text("Bookmarks", UI_ACCENT);
        show_bookmarks(explorer, rows);
        ui_text("Presets", UI_ACCENT);
    }
    show_presets(explorer, rows);
    ui_list_end();
    ui_window_end();
}
