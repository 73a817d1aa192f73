#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/actions.h"
#include "explorer/controls/inset.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/notice.h"
#include "explorer/stage.h"
#include "scene/function.h"

static void show_entry(Explorer *explorer, EntryId id)
{
    entry_show(&explorer->entries, id, &explorer->session);
}

static void show_connectivity(Explorer *explorer)
{
    static const char *const phrases[] = {[JULIA_UNDECIDED] = "undecided at this limit",
                                          [JULIA_CONNECTED] = "connected",
                                          [JULIA_DUST] = "dust"};
    static const uint32_t colors[] = {
        [JULIA_UNDECIDED] = UI_DIM, [JULIA_CONNECTED] = UI_GOOD, [JULIA_DUST] = UI_ACCENT};
    Connectivity answer;
    if (!orbit_cache_connectivity(&explorer->orbits, &explorer->session.still,
                                  stage_limit(explorer), &answer))
        return;
    ui_label("the set is");
    ui_text(phrases[answer], colors[answer]);
    ui_tooltip("It is connected exactly when the orbit of 0 stays bounded.");
}

static void show_fractal(Explorer *explorer)
{
    const Scene *still = &explorer->session.still;
    Error error;
    ACTION_BUTTONS(explorer, "gallery", "open");
    const int fractal = pick_choice(explorer, "fractal");
    if (fractal >= 0)
        report(explorer, session_choose(&explorer->session, fractal, &error), &error);
    if (still->fractal <= FRACTAL_NEWTON) {
        show_choice(explorer, "method");
        show_entry(explorer, ENTRY_FUNCTION);
        entries_show_parameters(&explorer->entries, &explorer->session);
    }
    if (still->fractal == FRACTAL_MANDELBROT && still->function)
        show_entry(explorer, ENTRY_START);
    if (still->fractal == FRACTAL_JULIA ||
        (still->fractal == FRACTAL_NEWTON && !path_moves_omega(still)))
        show_entry(explorer, ENTRY_C);
    if (still->fractal <= FRACTAL_JULIA && still->function)
        show_choice(explorer, "ending");
    if (still->fractal == FRACTAL_JULIA)
        show_connectivity(explorer);
    if (still->fractal == FRACTAL_NEWTON || still->finder != FINDER_AUTO) {
        show_choice(explorer, "finder");
        show_entry(explorer, ENTRY_OMEGA);
    }
    if (still->fractal > FRACTAL_NEWTON || still->method >= METHOD_INVERSE) {
        show_entry(explorer, ENTRY_POINTS);
        show_entry(explorer, ENTRY_SEED);
    }
}

static void show_view(Explorer *explorer)
{
    for (EntryId id = ENTRY_CENTER; id <= ENTRY_ITERATIONS; id++)
        show_entry(explorer, id);
    ACTION_BUTTONS(explorer, "home", "undo", "orbit", "locate");
    ACTION_BUTTONS(explorer, "autopilot", "zoom-here");
}

static void show_palettes(Explorer *explorer)
{
    const Palettes *palettes = &explorer->palettes;
    const int present = palettes_find(palettes, &explorer->session.scene);
    if (!begin_menu("palette", present < 0 ? "your own" : palettes->entries[present].name))
        return;
    for (int k = 0; k < palettes->count; k++) {
        Palette palette;
        Error error;
        if (ui_menu_item(palettes->entries[k].name, k == present))
            set_option(explorer, "palette", palettes->entries[k].text);
        if (!palette_parse(&palette, palettes->entries[k].text, &error))
            continue;
        ui_same_line(6 * ui_em());
        show_swatch(&palette, false, 6 * ui_em(), ui_em());
        palette_free(&palette);
    }
    ui_menu_end();
}

typedef struct Slider {
    const char *label, *option;
    float low, high;
    double grain;
    bool logarithmic; /* the three above are then base-2 logarithms */
} Slider;

/* One drag is one step of the history. */
static bool show_slider(Explorer *explorer, Slider slider, double present)
{
    char text[32];
    float value = (float)(slider.logarithmic ? log2(present) : present);
    snprintf(text, sizeof text, "%.3g", present);
    ui_label(slider.label);
    ui_tooltip(option_named(slider.option)->help);
    const bool moved = ui_slider(slider.label, &value, slider.low, slider.high, text, 0);
    if (ui_grabbed())
        session_record(&explorer->session);
    if (!moved)
        return false;
    const double snapped = round(value / slider.grain) * slider.grain + 0.0;
    snprintf(text, sizeof text, "%.3g", slider.logarithmic ? exp2(snapped) : snapped);
    Error error;
    return report(explorer, session_set(&explorer->session, slider.option, text, &error), &error);
}

/* The options of the colorings in use. */
static void show_looks(Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    const Gather gather = gather_of(scene, false);
    if (scene->fractal <= FRACTAL_JULIA)
        show_choice(explorer, "interior");
    if (gather.kind == GATHER_STRIPES || gather.kind == GATHER_ANGLE)
        show_slider(explorer, (Slider){"stripes", "stripes", 1, 16, 1, false}, gather.stripes);
    if (gather.kind != GATHER_NOTHING && scene->coloring < STYLE_ANGLE)
        show_slider(explorer, (Slider){"memory", "memory", 0, 9.5F, 0.25, true},
                    1 / fabs(1 - gather.keep));
    if (scene->coloring != STYLE_TRAP && scene->interior != INTERIOR_TRAP)
        return;
    show_choice(explorer, "trap");
    show_slider(explorer, (Slider){"trap size", "trap-size", -6, 2, 0.125, true}, scene->trap_size);
    show_slider(explorer, (Slider){"trap angle", "trap-angle", 0, 180, 1, false},
                scene->trap_angle);
}

static void show_color(Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    show_palettes(explorer);
    ACTION_BUTTONS(explorer, "edit-palette");
    show_choice(explorer, "coloring");
    show_looks(explorer);
    show_slider(explorer, (Slider){"density", "color-density", -4, 4, 0.0625, true},
                scene->color_density);
    show_slider(explorer, (Slider){"offset", "color-offset", 0, 1, 0.005, false},
                scene->color_offset);
    if (show_slider(explorer, (Slider){"cycle", "cycle", -8, 8, 1, false}, scene->cycle))
        session_play(&explorer->session, true);
    if (scene->fractal < FRACTAL_NEWTON && scene->method <= METHOD_DISTANCE)
        show_slider(explorer, (Slider){"relief", "relief", 0, 1, 0.05, false}, scene->relief);
    show_entry(explorer, ENTRY_PERIOD);
}

static void show_paths(Explorer *explorer)
{
    static const char *const for_c[] = {
        "cardioid inside", "cardioid on", "cardioid outside", "bulb 1/2", "bulb 1/3",
        "bulb 2/5",        "circle",      "circle 0 0.7885",  "line",     NULL};
    static const char *const for_omega[] = {"circle 1 0.4", "circle 1.2 0.65", "line 0.55 2", NULL};
    Session *session = &explorer->session;
    Error error;
    if (!begin_menu("follow", "choose a path"))
        return;
    const bool own = path_target(&session->scene).parameter;
    if (own && ui_menu_item("a small circle", false))
        act(explorer, "circle");
    for (const char *const *path = path_moves_omega(&session->scene) ? for_omega : for_c;
         !own && *path; path++)
        if (ui_menu_item(*path, false))
            report(explorer, session_follow(session, *path, &error), &error);
    if (ui_menu_item("draw one", false)) {
        explorer->pointer.drawing = true;
        explorer->settings.inset = 1;
        notify(explorer, NOTICE_ASIDE, "Drag a path over the %s. End where you began to close it.",
               inset_shows_parameter(explorer) ? "inset" : "set");
    }
    if (ui_menu_item("none", false))
        set_option(explorer, "path", "none");
    ui_menu_end();
}

/* Only where there is a choice. */
static void show_targets(Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    Error error;
    Expr *function = scene_parse(scene, &error);
    const PathTarget present = path_target(scene);
    const char *names[EXPR_MAX_NAMES + 2], *picked = NULL;
    int count = 0;
    if (function && expr_uses(function) & USES_C)
        names[count++] = "c";
    if (scene->fractal == FRACTAL_NEWTON)
        names[count++] = "omega";
    for (int k = 0; function && k < function->parameter_count; k++)
        names[count++] = function->parameters[k].name;
    if (count > 1 && begin_menu("moves", present.name)) {
        for (int k = 0; k < count; k++)
            if (ui_menu_item(names[k], strcmp(names[k], present.name) == 0))
                picked = names[k];
        ui_menu_end();
    }
    if (picked && set_option(explorer, "path", "none"))
        set_option(explorer, "moves", picked);
    expr_free(function);
}

static void show_motion(Explorer *explorer)
{
    if (explorer->session.scene.fractal <= FRACTAL_NEWTON) {
        show_targets(explorer);
        show_paths(explorer);
        show_entry(explorer, ENTRY_PATH);
    }
    show_entry(explorer, ENTRY_ZOOM_TO);
    show_entry(explorer, ENTRY_DURATION);
    show_choice(explorer, "repeat");
    ACTION_BUTTONS(explorer, "keyframe");
}

static void show_setting(const char *label, const char *tip, double *setting, float low, float high,
                         const char *caption)
{
    float value = (float)*setting;
    ui_label(label);
    ui_tooltip(tip);
    if (ui_slider(label, &value, low, high, caption, 0))
        *setting = round(10.0 * value) / 10;
}

static void show_window(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    Settings *settings = &explorer->settings;
    const float width = share_of_line(3);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        if (ui_button(stage_name(explorer, side), width, !stage->split && stage->side == side))
            stage_choose(explorer, side);
        ui_same_line(0);
    }
    if (ui_button("both", width, stage->split))
        stage_split(explorer, true);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (stage->viewers[side].active)
            ui_paragraph(stage->viewers[side].news.device, UI_DIM);
    char text[32];
    snprintf(text, sizeof text, "%.0f frames/s", settings->rate);
    show_setting("hold", "In motion, the resolution drops as far as it must to keep up this rate.",
                 &settings->rate, 5, 120, text);
    snprintf(text, sizeof text, "%.1f doublings/s", settings->speed);
    show_setting("flight", "The speed of flight and of the autopilot.", &settings->speed, 0.1F, 5,
                 text);
    snprintf(text, sizeof text, "%.0f%%", 100 * settings->text_size);
    if (begin_menu("text size", text)) {
        for (int quarters = 3; quarters <= 12; quarters++) {
            snprintf(text, sizeof text, "%d%%", 25 * quarters);
            if (ui_menu_item(text, quarters == 4 * settings->text_size))
                settings->text_size = quarters / 4.0;
        }
        ui_menu_end();
    }
    bool smooth = settings->smooth != 0;
    if (stage->split)
        ui_checkbox("light up pixels that differ", &stage->highlight);
    else if (ui_checkbox("smooth edges at rest", &smooth))
        settings->smooth = smooth;
}

static void show_export(Explorer *explorer)
{
    ACTION_BUTTONS(explorer, "save", "save-as", "copy", "paste");
    show_entry(explorer, ENTRY_FILE);
    show_entry(explorer, ENTRY_SIZE);
    show_entry(explorer, ENTRY_SAMPLES);
    if (!explorer->session.motion) {
        ACTION_BUTTONS(explorer, "export-picture");
        return;
    }
    show_entry(explorer, ENTRY_FPS);
    ACTION_BUTTONS(explorer, "export-picture", "export-film");
}

static void show_bookmarks(Explorer *explorer)
{
    ui_scope_begin("bookmarks");
    show_entry(explorer, ENTRY_BOOKMARK);
    ACTION_BUTTONS(explorer, "bookmark", "gallery");
    ui_scope_end();
}

void panel_show(Explorer *explorer)
{
    static const struct {
        const char *title;
        bool open;
        void (*show)(Explorer *explorer);
    } sections[] = {
        {"Fractal", true, show_fractal},
        {"View", true, show_view},
        {"Color", false, show_color},
        {"Animation", false, show_motion},
        {"Back end and window", false, show_window},
        {"Save and export", false, show_export},
        {"Bookmarks", false, show_bookmarks},
        {"All options", false, options_show},
    };
    explorer->panel_right = 0;
    if (!explorer->controls)
        return;
    const float width = PANEL_EMS * ui_em();
    ui_window_begin("panel",
                    (UiWindow){.at = {margin(), margin()},
                               .width = width,
                               .max_height = (float)explorer->screen.height - 2 * margin()});
    const float right = ui_width_left();
    ui_title("fatou");
    ui_same_line(right - 4.2F * ui_em());
    action_button(explorer, "help", 5 * ui_em());
    for (int i = 0; i < COUNT_OF(sections); i++)
        if (ui_section(sections[i].title, sections[i].open))
            sections[i].show(explorer);
    ui_window_end();
    explorer->panel_right = margin() + width;
}
