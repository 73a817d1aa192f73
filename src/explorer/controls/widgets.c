#include "explorer/controls/widgets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/actions.h"
#include "explorer/model/gradient.h"

enum { SWATCH_COLORS = 129 };

float margin(void)
{
    return floorf(0.8F * ui_em());
}

float fit_width(const Explorer *explorer, float wanted)
{
    const float room = (float)explorer->screen.width - explorer->panel_right - 2 * margin();
    return fminf(wanted, fmaxf(room, 12 * ui_em()));
}

float share_of_line(int count)
{
    return floorf((ui_width_left() - 0.4F * ui_em() * (float)(count - 1)) / (float)count);
}

void action_button(Explorer *explorer, const char *name, float width)
{
    const Action *action = action_named(name);
    const bool pressed = ui_button(action->label, width, action->is_on && action->is_on(explorer));
    if (action->keys) {
        char tip[128];
        snprintf(tip, sizeof tip, "%s: %s", action->keys, action->meaning);
        ui_tooltip(tip);
    }
    if (pressed)
        action_run(explorer, action);
}

void action_buttons(Explorer *explorer, const char *const *names)
{
    int count = 0;
    while (names[count])
        count++;
    const float width = share_of_line(count);
    for (int i = 0; i < count; i++) {
        if (i > 0)
            ui_same_line(0);
        action_button(explorer, names[i], width);
    }
}

bool begin_menu(const char *label, const char *shown)
{
    char id[32];
    snprintf(id, sizeof id, "##%s", label);
    ui_label(label);
    return ui_menu_begin(id, shown);
}

int pick_choice(const Explorer *explorer, const char *name)
{
    const char *const *choices = option_named(name)->choices;
    char *present = scene_get(&explorer->session.scene, name);
    int picked = -1;
    if (begin_menu(name, present)) {
        for (int i = 0; choices[i]; i++)
            if (ui_menu_item(choices[i], strcmp(choices[i], present) == 0))
                picked = i;
        ui_menu_end();
    }
    free(present);
    return picked;
}

void show_choice(Explorer *explorer, const char *name)
{
    const int picked = pick_choice(explorer, name);
    if (picked >= 0)
        set_option(explorer, name, option_named(name)->choices[picked]);
}

void show_swatch(const Palette *palette, bool stepped, float width, float height)
{
    uint32_t colors[SWATCH_COLORS];
    gradient_colors(palette, stepped, colors, SWATCH_COLORS);
    for (int i = 0; i < SWATCH_COLORS; i++)
        colors[i] = colors[i] << 8 | 0xFF;
    ui_swatch(colors, SWATCH_COLORS, width, height);
}

float begin_dialog(Explorer *explorer, const char *title, float ems)
{
    const UiPoint size = {(float)explorer->screen.width, (float)explorer->screen.height};
    ui_window_begin(title, (UiWindow){.at = {size.x / 2, margin()},
                                      .pivot = {0.5F, 0},
                                      .width = fminf(ems * ui_em(), size.x - 2 * margin()),
                                      .max_height = size.y - 2 * margin(),
                                      .solid = true});
    const float right = ui_width_left();
    ui_title(title);
    ui_same_line(right - 3.2F * ui_em());
    if (ui_button("Close", 4 * ui_em(), false))
        explorer->dialog = DIALOG_NONE;
    return size.y - 2 * margin() - 3.4F * ui_em();
}
