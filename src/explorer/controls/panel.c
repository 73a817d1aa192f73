#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/oklab.h"
#include "color/srgb.h"
#include "explorer/controls/controls.h"
#include "explorer/documents.h"
#include "explorer/stage.h"
#include "scene/function.h"
#include "scene/presets.h"

enum { SWATCH_COLORS = 33 };

static const float PANEL_EMS = 20;

static void show_entry(Explorer *explorer, EntryId id)
{
    entry_show(&explorer->entries, id, &explorer->session);
}

/* The width of each of `count` buttons that fill a line. */
static float share_of_line(int count)
{
    return floorf((ui_width_left() - 0.4F * ui_em() * (float)(count - 1)) / (float)count);
}

/* The next of such buttons, with its key in a tooltip. */
static bool next_button(const char *label, float width, bool lit, const char *tip)
{
    ui_same_line(0);
    const bool pressed = ui_button(label, width, lit);
    ui_tooltip(tip);
    return pressed;
}

static bool first_button(const char *label, float width, bool lit, const char *tip)
{
    const bool pressed = ui_button(label, width, lit);
    ui_tooltip(tip);
    return pressed;
}

static bool begin_menu(const char *label, const char *shown)
{
    char id[32];
    snprintf(id, sizeof id, "##%s", label);
    ui_label(label);
    return ui_menu_begin(id, shown);
}

/* The index of the word that was picked for an option, or -1. */
static int pick_choice(const Explorer *explorer, const char *name)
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

static void show_choice(Explorer *explorer, const char *name)
{
    const int picked = pick_choice(explorer, name);
    if (picked >= 0)
        set_option(explorer, name, option_named(name)->choices[picked]);
}

static void show_presets(Explorer *explorer)
{
    if (!begin_menu("preset", "choose one"))
        return;
    for (int i = 0; i < preset_count(); i++) {
        if (ui_menu_item(preset_at(i)->name, false)) {
            Scene scene;
            scene_init(&scene);
            preset_load(preset_at(i), &scene);
            Error error;
            if (report(explorer, session_open(&explorer->session, &scene, &error), &error))
                notify(explorer, NOTICE_ASIDE, "%s", preset_at(i)->summary);
            scene_free(&scene);
        }
        ui_tooltip(preset_at(i)->summary);
    }
    ui_menu_end();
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
    show_presets(explorer);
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
    const float width = share_of_line(4);
    if (first_button("Home", width, false, "The whole fractal (Home)"))
        session_home(&explorer->session);
    if (next_button("Undo", width, false, "Ctrl+Z"))
        travel(explorer, -1);
    if (next_button("Orbit", width, explorer->orbit, "Of the point under the cursor (O)"))
        explorer->orbit = !explorer->orbit;
    if (next_button("Locate", width, false, "Go to the nearest miniature set (L)"))
        locate_nearest(explorer);
}

static void show_swatch(const char *text, float width, float height)
{
    Palette palette;
    Error error;
    if (!palette_parse(&palette, text, &error))
        return;
    Oklab samples[SWATCH_COLORS];
    uint32_t colors[SWATCH_COLORS] = {0};
    palette_sample(&palette, false, samples, SWATCH_COLORS);
    for (int i = 0; i < SWATCH_COLORS; i++) {
        uint16_t linear[3];
        oklab_to_linear(samples[i], linear);
        for (int part = 0; part < 3; part++)
            colors[i] = (colors[i] | srgb_to_byte(srgb_encoding()[linear[part]])) << 8;
        colors[i] |= 0xFF;
    }
    ui_swatch(colors, SWATCH_COLORS, width, height);
    palette_free(&palette);
}

static void show_palettes(Explorer *explorer)
{
    const char *present = coloring_palette(&explorer->session.scene), *picked = NULL;
    if (!begin_menu("palette", strpbrk(present, " ,|") ? "your own" : present))
        return;
    for (const char *const *name = palette_names; *name; name++) {
        if (ui_menu_item(*name, strcmp(*name, present) == 0))
            picked = *name;
        ui_same_line(6 * ui_em());
        show_swatch(*name, 6 * ui_em(), ui_em());
    }
    ui_menu_end();
    if (picked)
        set_option(explorer, "palette", picked);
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
        circle_parameter(explorer);
    for (const char *const *path = path_moves_omega(&session->scene) ? for_omega : for_c;
         !own && *path; path++)
        if (ui_menu_item(*path, false))
            report(explorer, session_follow(session, *path, &error), &error);
    if (ui_menu_item("draw one", false)) {
        explorer->pointer.drawing = explorer->inset.wanted = true;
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
}

static void show_backend(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    const float width = share_of_line(3);
    if (first_button(stage_name(explorer, SIDE_CPU), width,
                     !stage->split && stage->side == SIDE_CPU, "B switches"))
        stage_choose(explorer, SIDE_CPU);
    if (next_button("gpu", width, !stage->split && stage->side == SIDE_GPU, "B switches"))
        stage_choose(explorer, SIDE_GPU);
    if (next_button("both", width, stage->split, "Side by side (V)"))
        stage_split(explorer, true);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (stage->viewers[side].active)
            ui_paragraph(stage->viewers[side].news.device, UI_DIM);
    char text[32];
    snprintf(text, sizeof text, "%.0f frames/s", stage->rate);
    ui_label("hold");
    ui_tooltip("In motion, the resolution drops as far as it must to keep up this rate.");
    ui_slider("hold", &stage->rate, 5, 120, text, 0);
    if (stage->split)
        ui_checkbox("light up pixels that differ", &stage->highlight);
    else
        ui_checkbox("smooth edges at rest", &stage->smooth);
}

static void show_export(Explorer *explorer)
{
    float width = share_of_line(3);
    if (first_button("Save", width, false, "This picture as a PNG, with its scene (S)"))
        save_picture(explorer);
    if (next_button("Copy", width, false, "The scene as text (Ctrl+C)"))
        copy_scene(explorer);
    if (next_button("Paste", width, false, "Ctrl+V"))
        paste_scene(explorer);
    show_entry(explorer, ENTRY_FILE);
    show_entry(explorer, ENTRY_SIZE);
    show_entry(explorer, ENTRY_SAMPLES);
    const bool moves = explorer->session.motion;
    if (moves)
        show_entry(explorer, ENTRY_FPS);
    width = share_of_line(1 + moves);
    if (first_button("Export picture", width, false, "At this size, while you go on exploring"))
        export_picture(explorer);
    if (moves && next_button("Export film", width, false, "One round of the animation"))
        export_film(explorer);
}

static void show_bookmarks(Explorer *explorer)
{
    const Bookmarks *bookmarks = &explorer->bookmarks;
    show_entry(explorer, ENTRY_BOOKMARK);
    if (first_button("Add a bookmark", share_of_line(1), false, "Ctrl+D"))
        add_bookmark(explorer);
    const float small = 1.6F * ui_em(), wide = ui_width_left() - small - 0.4F * ui_em();
    for (int i = 0; i < bookmarks->count; i++) {
        ui_scope_begin(bookmarks->names[i]);
        if (ui_button(bookmarks->names[i], wide, false))
            open_bookmark(explorer, bookmarks->names[i]);
        if (next_button("×", small, false, "Delete it"))
            remove_bookmark(explorer, bookmarks->names[i]);
        ui_scope_end();
    }
}

void panel_show(Explorer *explorer)
{
    static const struct {
        const char *title;
        bool open;
        void (*show)(Explorer *explorer);
    } sections[] = {
        {"Fractal", true, show_fractal},      {"View", true, show_view},
        {"Color", false, show_color},         {"Animation", false, show_motion},
        {"Back end", false, show_backend},    {"Save and export", false, show_export},
        {"Bookmarks", false, show_bookmarks},
    };
    explorer->entries.typing = false;
    explorer->panel_right = 0;
    if (!explorer->controls)
        return;
    const float margin = floorf(0.8F * ui_em()), width = PANEL_EMS * ui_em();
    ui_window_begin("panel", (UiWindow){.at = {margin, margin},
                                        .width = width,
                                        .max_height = (float)explorer->screen.height - 2 * margin});
    const float right = ui_width_left();
    ui_title("fatou");
    ui_same_line(right - 4.2F * ui_em());
    if (ui_button("Keys: F1", 5 * ui_em(), explorer->help))
        explorer->help = !explorer->help;
    for (int i = 0; i < COUNT_OF(sections); i++)
        if (ui_section(sections[i].title, sections[i].open))
            sections[i].show(explorer);
    ui_window_end();
    explorer->panel_right = margin + width;
}
