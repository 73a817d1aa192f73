/* The gradient editor. It changes the scene's palette, so the picture is its preview. */
#include <stdlib.h>

#include "base/memory.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/model/gradient.h"
#include "explorer/notice.h"

/* True if the palette has changed. */
static bool show_stops(Explorer *explorer, Palette *palette)
{
    int *chosen = &explorer->editor.stop;
    UiHandle *handles = allocate((size_t)palette->count, sizeof *handles);
    for (int k = 0; k < palette->count; k++)
        handles[k] =
            (UiHandle){(float)palette->stops[k].position, palette->stops[k].color << 8 | 0xFF};
    *chosen = *chosen < palette->count ? *chosen : 0;
    float place;
    const UiHandling what = ui_handles("stops", handles, palette->count, chosen, &place);
    ui_tooltip("Drag a stop. A click beside them adds one, and a right click removes one.");
    free(handles);
    if (ui_grabbed() || what == UI_HANDLE_REMOVED)
        session_record(&explorer->session);
    if (what == UI_HANDLE_MISSED)
        *chosen = gradient_add(palette, place);
    else if (what == UI_HANDLE_DRAGGED || what == UI_HANDLE_DROPPED)
        *chosen = gradient_move(palette, *chosen, place);
    else if (what == UI_HANDLE_REMOVED)
        *chosen = gradient_remove(palette, *chosen);
    return what != UI_HANDLE_IDLE;
}

static void show_keeping(Explorer *explorer)
{
    Error error;
    entry_show(&explorer->entries, ENTRY_PALETTE_NAME, &explorer->session);
    const char *name = entry_text(&explorer->entries, ENTRY_PALETTE_NAME);
    if (ui_button("Save the palette", share_of_line(2), false) &&
        report(explorer,
               palettes_add(&explorer->palettes, *name ? name : "mine", &explorer->session.scene,
                            &error),
               &error))
        notify(explorer, NOTICE_NEWS, "Saved. P now comes to it too.");
    ui_same_line(0);
    if (ui_button("Close", ui_width_left(), false))
        explorer->editor.open = false;
}

float editor_show(Explorer *explorer, float bottom)
{
    Session *session = &explorer->session;
    Palette palette;
    Error error;
    if (!explorer->editor.open || !gradient_of(&session->scene, &palette, &error))
        return bottom;
    ui_window_begin("editor", (UiWindow){.at = {(float)explorer->screen.width - margin(), bottom},
                                         .pivot = {1, 1},
                                         .width = fit_width(explorer, 26 * ui_em())});
    show_swatch(&palette, session->scene.stepped, 0, 1.8F * ui_em());
    bool changed = show_stops(explorer, &palette);
    changed =
        ui_color("color", &palette.stops[explorer->editor.stop].color, 7 * ui_em()) || changed;
    if (ui_grabbed())
        session_record(session);
    show_keeping(explorer);
    if (changed) {
        char *text = palette_text(&palette);
        report(explorer, session_set(session, "palette", text, &error), &error);
        free(text);
    }
    palette_free(&palette);
    return bottom - ui_window_end().y - margin() / 2;
}
