/* Every option of the scene, from its table. */
#include <stdlib.h>
#include <string.h>

#include "explorer/actions.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"

static void show_switch(Explorer *explorer, const OptionInfo *option)
{
    char *text = scene_get(&explorer->session.scene, option->name);
    bool on = strcmp(text, "true") == 0;
    free(text);
    if (ui_checkbox(option->name, &on))
        set_option(explorer, option->name, on ? "true" : "false");
    ui_tooltip(option->help);
}

void options_show(Explorer *explorer)
{
    const char *group = "";
    ui_scope_begin("options");
    ui_label_width(7.8F);
    for (int index = 0; index < scene_option_count(); index++) {
        const OptionInfo *option = scene_option(index);
        if (strcmp(group, option->group) != 0)
            ui_text(group = option->group, UI_ACCENT);
        if (!option->value)
            show_switch(explorer, option);
        else if (option->choices && !option->takes_file)
            show_choice(explorer, option->name);
        else
            entry_show(&explorer->entries, ENTRY_OPTION + index, &explorer->session);
    }
    ui_label_width(0);
    ui_scope_end();
}
