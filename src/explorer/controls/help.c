#include "explorer/actions.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"

/* Lists actions from `index` up to the heading that comes `headings` later; returns where. */
static int show_actions(int index, int headings)
{
    for (const Action *action; (action = action_at(index)); index++) {
        if (action->keys) {
            ui_text(action->keys, UI_TEXT);
            ui_same_line(7.4F * ui_em());
            ui_text(action->meaning, UI_DIM);
        } else if (!action->meaning) {
            continue;
        } else if (headings-- == 0) {
            break;
        } else {
            ui_gap();
            ui_text(action->meaning, UI_ACCENT);
        }
    }
    return index;
}

void help_show(Explorer *explorer)
{
    if (explorer->dialog != DIALOG_HELP)
        return;
    const UiPoint size = {(float)explorer->screen.width, (float)explorer->screen.height};
    ui_window_begin("help", (UiWindow){.at = {size.x / 2, size.y / 2},
                                       .pivot = {0.5F, 0.5F},
                                       .max_height = size.y - 2 * margin(),
                                       .solid = true});
    ui_title("Keys");
    ui_column_begin();
    const int rest = show_actions(0, 3);
    ui_column_end();
    if (size.x > 56 * ui_em())
        ui_same_line(28 * ui_em());
    ui_column_begin();
    show_actions(rest, -1);
    ui_column_end();
    ui_gap();
    ui_text("Drop a scene, a PNG, a palette or a path on the window to open it.", UI_DIM);
    ui_window_end();
}
