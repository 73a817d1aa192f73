/* Dear ImGui for C. Lengths are framebuffer pixels, and colors 0xRRGGBBAA. Text is never a format.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define UI_TEXT 0xEDEFF5FFU
#define UI_DIM 0x9BA3B8FFU
#define UI_ACCENT 0xFFB454FFU
#define UI_BAD 0xFF8A80FFU
#define UI_GOOD 0x8FE3B0FFU
#define UI_SHADOW 0x05060AB0U

typedef struct UiPoint {
    float x, y;
} UiPoint;

/* The library and its frames. */

typedef struct UiClipboard {
    const char *(*get)(void *context);
    void (*set)(void *context, const char *text);
    void *context;
} UiClipboard;

void ui_open(UiClipboard clipboard);
void ui_close(void);

/* Sets the style and returns the font's pixels, RGBA8, to upload. `font` is a file or NULL. */
const uint8_t *ui_set_scale(float scale, const char *font, int *width, int *height);

/* What ui_em will be at a scale. */
float ui_em_at(float scale);

void ui_feed_cursor(UiPoint at);
void ui_feed_button(int button, bool down);
void ui_feed_wheel(float notches);
void ui_feed_key(int glfw_key, bool down, bool control, bool shift);
void ui_feed_character(unsigned code);

void ui_frame_begin(int width, int height, float seconds);
bool ui_wants_pointer(void);

/* Whether an entry had the keyboard in the last frame. Ask before the next begins. */
bool ui_is_typing(void);

/* True if one was open. */
bool ui_close_menus(void);

typedef struct UiVertex {
    float x, y, u, v;
    uint8_t color[4];
} UiVertex;

typedef struct UiRenderer {
    void (*upload)(const UiVertex *vertices, int vertex_count, const uint16_t *indices,
                   int index_count);
    void (*draw)(const float clip[4], unsigned first_vertex, unsigned first_index, unsigned count,
                 int height, unsigned texture);
    unsigned font; /* its texture */
} UiRenderer;

void ui_frame_end(const UiRenderer *renderer);

/* The height of a line of text: the unit of all layout. */
float ui_em(void);
float ui_text_width(const char *text);

/* Windows. */

typedef struct UiWindow {
    UiPoint at, pivot; /* the pivot, in shares of the window's size, is put at `at` */
    float width;       /* 0: that of its contents */
    float max_height;  /* 0: none */
    float fade;        /* 0: opaque */
    bool passive;      /* the pointer acts on what is beneath it */
    bool solid;        /* nothing shows through it */
} UiWindow;

void ui_window_begin(const char *name, UiWindow window);

/* Returns the window's size. */
UiPoint ui_window_end(void);

/* Widgets. Those that return a bool say whether the user changed or pressed them. */

void ui_same_line(float x); /* 0: right after the last widget */
void ui_gap(void);
void ui_column_begin(void);
void ui_column_end(void);
float ui_width_left(void);
void ui_text(const char *text, uint32_t color);
void ui_paragraph(const char *text, uint32_t color);
void ui_title(const char *text);

/* Starts a row, whose next widget fills the rest of it. */
void ui_label(const char *text);

/* In ems, for the labels that follow; 0 is the usual. */
void ui_label_width(float ems);

/* Text in a row as high as a button. */
void ui_label_alone(const char *text);

/* For the last widget. */
void ui_tooltip(const char *text);

/* Whether the section is open. */
bool ui_section(const char *title, bool open_at_first);

bool ui_button(const char *label, float width, bool lit);
bool ui_checkbox(const char *label, bool *value);
bool ui_slider(const char *id, float *value, float low, float high, const char *caption,
               float width);
void ui_progress(float fraction, float width);

/* Whether the last widget has just been taken hold of. */
bool ui_grabbed(void);

/* The last is for one that was left with its text changed. */
typedef enum UiEntry { UI_ENTRY_IDLE, UI_ENTRY_EDITING, UI_ENTRY_ENTERED, UI_ENTRY_LEFT } UiEntry;

/* Edits a text from malloc, which grows as needed. */
UiEntry ui_entry(const char *id, char **text, bool bad);

/* Gives the keyboard to the next entry. */
void ui_focus_next(void);

/* A part that scrolls. */
void ui_list_begin(const char *id, float height);
void ui_list_end(void);

/* Whether a next widget of this size would be seen. */
bool ui_is_visible(float width, float height);

/* A button with a picture, or for the texture 0 without, and a caption beneath. */
bool ui_tile(unsigned texture, float width, float height, const char *caption);

/* A picker and an entry for 0xRRGGBB. */
bool ui_color(const char *id, uint32_t *color, float side);

typedef struct UiHandle {
    float place; /* from 0 to 1 */
    uint32_t color;
} UiHandle;

typedef enum UiHandling {
    UI_HANDLE_IDLE,
    UI_HANDLE_MISSED, /* a press beside them all */
    UI_HANDLE_DRAGGED,
    UI_HANDLE_DROPPED,
    UI_HANDLE_REMOVED, /* by a right click */
} UiHandling;

/* A line of handles. `*chosen` follows presses; `*place` is the pointer's, and may be beyond the
 * ends. */
UiHandling ui_handles(const char *id, const UiHandle *handles, int count, int *chosen,
                      float *place);

bool ui_menu_begin(const char *id, const char *shown);
bool ui_menu_item(const char *label, bool selected);
void ui_menu_end(void);

/* A strip of colors; a width of 0 fills the line. */
void ui_swatch(const uint32_t *colors, int count, float width, float height);

/* Sets apart widgets that have equal labels. */
void ui_scope_begin(const char *name);
void ui_scope_end(void);

/* Marks over the picture, beneath all windows. */

void ui_mark_clip_begin(UiPoint low, UiPoint high);
void ui_mark_clip_end(void);
void ui_mark_line(const UiPoint *points, int count, uint32_t color, float thickness);
void ui_mark_disc(UiPoint center, float radius, uint32_t color);
void ui_mark_box(UiPoint low, UiPoint high, uint32_t fill, uint32_t edge);
void ui_mark_text(UiPoint at, const char *text, uint32_t color);

#ifdef __cplusplus
}
#endif
