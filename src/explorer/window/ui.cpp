#include "explorer/window/ui.h"

#include <GLFW/glfw3.h>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <imgui.h>
#include <imgui_internal.h>

static_assert(sizeof(UiVertex) == sizeof(ImDrawVert) && sizeof(UiPoint) == sizeof(ImVec2) &&
                  sizeof(ImDrawIdx) == sizeof(uint16_t),
              "ui.h describes ImGui's default layout");

static const float FONT_PIXELS[] = {15, 22}; /* of text, and of titles */
static const float LABEL_EMS = 5.6F;

/* ImGui has one context, and so have these. */
static float label_ems = LABEL_EMS;
static bool typing;

static ImVec2 vec(UiPoint point)
{
    return {point.x, point.y};
}

static ImU32 packed(uint32_t color)
{
    return IM_COL32(color >> 24, (color >> 16) & 255, (color >> 8) & 255, color & 255);
}

static ImVec4 tint(uint32_t color)
{
    return ImGui::ColorConvertU32ToFloat4(packed(color));
}

/* The keys of text editing, as ImGui and GLFW name them. */
static const int KEYS[][2] = {
    {ImGuiKey_Tab, GLFW_KEY_TAB},
    {ImGuiKey_LeftArrow, GLFW_KEY_LEFT},
    {ImGuiKey_RightArrow, GLFW_KEY_RIGHT},
    {ImGuiKey_Home, GLFW_KEY_HOME},
    {ImGuiKey_End, GLFW_KEY_END},
    {ImGuiKey_Insert, GLFW_KEY_INSERT},
    {ImGuiKey_Delete, GLFW_KEY_DELETE},
    {ImGuiKey_Backspace, GLFW_KEY_BACKSPACE},
    {ImGuiKey_Enter, GLFW_KEY_ENTER},
    {ImGuiKey_Escape, GLFW_KEY_ESCAPE},
    {ImGuiKey_A, GLFW_KEY_A},
    {ImGuiKey_C, GLFW_KEY_C},
    {ImGuiKey_V, GLFW_KEY_V},
    {ImGuiKey_X, GLFW_KEY_X},
    {ImGuiKey_Y, GLFW_KEY_Y},
    {ImGuiKey_Z, GLFW_KEY_Z},
};

void ui_open(UiClipboard clipboard)
{
    ImGui::CreateContext();
    ImGuiIO &io = ImGui::GetIO();
    io.IniFilename = io.LogFilename = nullptr;
    io.ConfigInputTextCursorBlink = false; /* a blinking cursor would never let the program idle */
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    io.GetClipboardTextFn = clipboard.get;
    io.SetClipboardTextFn = clipboard.set;
    io.ClipboardUserData = clipboard.context;
    for (const int *key : KEYS)
        io.KeyMap[key[0]] = key[1];
}

void ui_close(void)
{
    ImGui::DestroyContext();
}

static void set_style(float scale)
{
    static const uint32_t colors[][2] = {
        {ImGuiCol_Text, UI_TEXT},
        {ImGuiCol_TextDisabled, UI_DIM},
        {ImGuiCol_WindowBg, 0x11131CF4},
        {ImGuiCol_PopupBg, 0x1A1D2AFF},
        {ImGuiCol_Border, 0xFFFFFF1C},
        {ImGuiCol_FrameBg, 0xFFFFFF12},
        {ImGuiCol_FrameBgHovered, 0xFFFFFF22},
        {ImGuiCol_FrameBgActive, 0xFFFFFF2A},
        {ImGuiCol_Button, 0xFFFFFF1A},
        {ImGuiCol_ButtonHovered, 0xFFFFFF32},
        {ImGuiCol_ButtonActive, 0xFFB45480},
        {ImGuiCol_Header, 0xFFB45430},
        {ImGuiCol_HeaderHovered, 0xFFFFFF1A},
        {ImGuiCol_HeaderActive, 0xFFFFFF2A},
        {ImGuiCol_CheckMark, UI_ACCENT},
        {ImGuiCol_SliderGrab, 0},
        {ImGuiCol_SliderGrabActive, 0},
        {ImGuiCol_PlotHistogram, UI_ACCENT},
        {ImGuiCol_TextSelectedBg, 0xFFB45458},
        {ImGuiCol_Separator, 0xFFFFFF16},
        {ImGuiCol_ScrollbarBg, 0},
        {ImGuiCol_ScrollbarGrab, 0xFFFFFF30},
        {ImGuiCol_NavHighlight, 0},
    };
    ImGuiStyle &style = ImGui::GetStyle() = ImGuiStyle();
    for (const uint32_t *color : colors)
        style.Colors[color[0]] = tint(color[1]);
    style.WindowPadding = {12, 9};
    style.FramePadding = {7, 3};
    style.ItemSpacing = {6, 5};
    style.WindowMinSize = {8, 8};
    style.WindowRounding = 8;
    style.PopupRounding = style.FrameRounding = style.GrabRounding = 4;
    style.ScrollbarSize = 9;
    style.GrabMinSize = 4;
    style.ScaleAllSizes(scale);
}

const uint8_t *ui_set_scale(float scale, const char *font, int *width, int *height)
{
    /* Latin, Greek, Cyrillic, punctuation and the minus sign. */
    static const ImWchar ranges[] = {0x20,   0x24F,  0x386,  0x3CE,  0x400, 0x52F,
                                     0x2010, 0x2027, 0x2212, 0x2212, 0};
    set_style(scale);
    ImFontAtlas *atlas = ImGui::GetIO().Fonts;
    atlas->Clear();
    for (const float pixels : FONT_PIXELS) {
        ImFontConfig config;
        config.SizePixels = (float)(int)(pixels * scale);
        if (font)
            atlas->AddFontFromFileTTF(font, config.SizePixels, &config, ranges);
        else
            atlas->AddFontDefault(&config);
    }
    uint8_t *pixels;
    atlas->GetTexDataAsRGBA32(&pixels, width, height);
    return pixels;
}

float ui_em_at(float scale)
{
    return floorf(FONT_PIXELS[0] * scale);
}

void ui_feed_cursor(UiPoint at)
{
    ImGui::GetIO().MousePos = vec(at);
}

void ui_feed_button(int button, bool down)
{
    if (button < ImGuiMouseButton_COUNT)
        ImGui::GetIO().MouseDown[button] = down;
}

void ui_feed_wheel(float notches)
{
    ImGui::GetIO().MouseWheel += notches;
}

void ui_feed_key(int glfw_key, bool down, bool control, bool shift)
{
    ImGuiIO &io = ImGui::GetIO();
    if (glfw_key >= 0 && glfw_key < IM_ARRAYSIZE(io.KeysDown))
        io.KeysDown[glfw_key] = down;
    io.KeyCtrl = control;
    io.KeyShift = shift;
}

void ui_feed_character(unsigned code)
{
    ImGui::GetIO().AddInputCharacter(code);
}

void ui_frame_begin(int width, int height, float seconds)
{
    ImGuiIO &io = ImGui::GetIO();
    io.DisplaySize = {(float)width, (float)height};
    io.DeltaTime = seconds;
    typing = false;
    ImGui::NewFrame();
}

bool ui_is_typing(void)
{
    return typing;
}

bool ui_close_menus(void)
{
    const bool any = !GImGui->OpenPopupStack.empty();
    if (any)
        ImGui::ClosePopupToLevel(0, true);
    return any;
}

bool ui_wants_pointer(void)
{
    return ImGui::GetIO().WantCaptureMouse;
}

void ui_frame_end(const UiRenderer *renderer)
{
    ImGui::Render();
    const ImDrawData *data = ImGui::GetDrawData();
    for (int i = 0; i < data->CmdListsCount; i++) {
        const ImDrawList *list = data->CmdLists[i];
        renderer->upload(reinterpret_cast<const UiVertex *>(list->VtxBuffer.Data),
                         list->VtxBuffer.Size, list->IdxBuffer.Data, list->IdxBuffer.Size);
        for (const ImDrawCmd &command : list->CmdBuffer)
            renderer->draw(&command.ClipRect.x, command.VtxOffset, command.IdxOffset,
                           command.ElemCount, (int)data->DisplaySize.y,
                           command.TextureId
                               ? (unsigned)reinterpret_cast<uintptr_t>(command.TextureId)
                               : renderer->font);
    }
}

float ui_em(void)
{
    return ImGui::GetFontSize();
}

float ui_text_width(const char *text)
{
    return ImGui::CalcTextSize(text).x;
}

void ui_window_begin(const char *name, UiWindow window)
{
    ImGui::SetNextWindowPos(vec(window.at), ImGuiCond_Always, vec(window.pivot));
    ImGui::SetNextWindowSizeConstraints({window.width, 0},
                                        {window.width > 0 ? window.width : FLT_MAX,
                                         window.max_height > 0 ? window.max_height : FLT_MAX});
    if (window.solid)
        ImGui::SetNextWindowBgAlpha(1);
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1 - 0.99F * window.fade);
    ImGui::Begin(name, nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoNavFocus | ImGuiWindowFlags_AlwaysAutoResize |
                     ImGuiWindowFlags_NoFocusOnAppearing |
                     (window.passive ? ImGuiWindowFlags_NoInputs : 0));
    if (window.solid)
        ImGui::BringWindowToDisplayFront(ImGui::GetCurrentWindow());
}

UiPoint ui_window_end(void)
{
    const ImVec2 size = ImGui::GetWindowSize();
    ImGui::End();
    ImGui::PopStyleVar();
    return {size.x, size.y};
}

void ui_same_line(float x)
{
    ImGui::SameLine(x);
}

void ui_gap(void)
{
    ImGui::Spacing();
}

void ui_column_begin(void)
{
    ImGui::BeginGroup();
}

void ui_column_end(void)
{
    ImGui::EndGroup();
}

float ui_width_left(void)
{
    return ImGui::GetContentRegionAvail().x;
}

void ui_text(const char *text, uint32_t color)
{
    ImGui::TextColored(tint(color), "%s", text);
}

void ui_paragraph(const char *text, uint32_t color)
{
    ImGui::PushTextWrapPos();
    ui_text(text, color);
    ImGui::PopTextWrapPos();
}

void ui_title(const char *text)
{
    ImGui::PushFont(ImGui::GetIO().Fonts->Fonts[1]);
    ui_text(text, UI_ACCENT);
    ImGui::PopFont();
}

void ui_label(const char *text)
{
    ImGui::AlignTextToFramePadding();
    ui_text(text, UI_DIM);
    ImGui::SameLine(label_ems * ui_em());
    ImGui::SetNextItemWidth(-FLT_MIN);
}

void ui_label_width(float ems)
{
    label_ems = ems > 0 ? ems : LABEL_EMS;
}

void ui_label_alone(const char *text)
{
    ImGui::AlignTextToFramePadding();
    ui_text(text, UI_DIM);
}

void ui_tooltip(const char *text)
{
    if (!ImGui::IsItemHovered() || ImGui::IsAnyItemActive())
        return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(24 * ui_em());
    ImGui::TextUnformatted(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

bool ui_section(const char *title, bool open_at_first)
{
    ImGui::Separator();
    ImGui::PushStyleColor(ImGuiCol_Header, 0);
    const bool open =
        ImGui::CollapsingHeader(title, open_at_first ? ImGuiTreeNodeFlags_DefaultOpen : 0);
    ImGui::PopStyleColor();
    return open;
}

bool ui_button(const char *label, float width, bool lit)
{
    if (lit) {
        ImGui::PushStyleColor(ImGuiCol_Button, packed(UI_ACCENT));
        ImGui::PushStyleColor(ImGuiCol_ButtonHovered, packed(0xFFC77EFF));
        ImGui::PushStyleColor(ImGuiCol_Text, packed(0x11131CFF));
    }
    const bool pressed = ImGui::Button(label, {width, 0});
    ImGui::PopStyleColor(lit ? 3 : 0);
    return pressed;
}

bool ui_checkbox(const char *label, bool *value)
{
    return ImGui::Checkbox(label, value);
}

bool ui_slider(const char *id, float *value, float low, float high, const char *caption,
               float width)
{
    if (width > 0)
        ImGui::SetNextItemWidth(width);
    ImGui::PushID(id);
    const bool changed = ImGui::SliderFloat(
        "", value, low, high, "", ImGuiSliderFlags_NoInput | ImGuiSliderFlags_NoRoundToFormat);
    ImGui::PopID();
    const ImVec2 corner = ImGui::GetItemRectMin(), size = ImGui::GetItemRectSize();
    const float filled = size.x * fminf(fmaxf((*value - low) / (high - low), 0), 1);
    const float left = floorf(corner.x + (size.x - ui_text_width(caption)) / 2);
    ImDrawList *list = ImGui::GetWindowDrawList();
    list->AddRectFilled(corner, {corner.x + fmaxf(filled, ui_em() / 4), corner.y + size.y},
                        packed(0xFFB45460), ImGui::GetStyle().FrameRounding);
    list->AddText({left, corner.y + ImGui::GetStyle().FramePadding.y}, packed(UI_TEXT), caption);
    return changed;
}

void ui_progress(float fraction, float width)
{
    ImGui::ProgressBar(fraction, {width > 0 ? width : -FLT_MIN, ui_em() / 4}, "");
}

bool ui_grabbed(void)
{
    return ImGui::IsItemActivated();
}

static int grow_text(ImGuiInputTextCallbackData *data)
{
    char **text = static_cast<char **>(data->UserData);
    data->Buf = *text = static_cast<char *>(std::realloc(*text, data->BufSize));
    if (!*text)
        std::abort();
    return 0;
}

UiEntry ui_entry(const char *id, char **text, bool bad)
{
    ImGui::PushID(id);
    ImGui::PushStyleColor(ImGuiCol_Border, packed(UI_BAD));
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, bad ? 1 : 0);
    const bool entered =
        ImGui::InputText("", *text, std::strlen(*text) + 1,
                         ImGuiInputTextFlags_CallbackResize | ImGuiInputTextFlags_AutoSelectAll |
                             ImGuiInputTextFlags_EnterReturnsTrue,
                         grow_text, text);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    ImGui::PopID();
    typing = typing || ImGui::IsItemActive();
    if (entered || ImGui::IsItemDeactivatedAfterEdit())
        return entered ? UI_ENTRY_ENTERED : UI_ENTRY_LEFT;
    return ImGui::IsItemActive() ? UI_ENTRY_EDITING : UI_ENTRY_IDLE;
}

void ui_focus_next(void)
{
    ImGui::SetKeyboardFocusHere();
}

void ui_list_begin(const char *id, float height)
{
    ImGui::BeginChild(ImGui::GetID(id), {0, height});
}

void ui_list_end(void)
{
    ImGui::EndChild();
}

bool ui_is_visible(float width, float height)
{
    return ImGui::IsRectVisible({width, height});
}

bool ui_tile(unsigned texture, float width, float height, const char *caption)
{
    const ImVec2 low = ImGui::GetCursorScreenPos(), high = {low.x + width, low.y + height};
    const bool pressed = ImGui::InvisibleButton("tile", {width, height + 1.4F * ui_em()});
    const bool hovered = ImGui::IsItemHovered();
    ImDrawList *list = ImGui::GetWindowDrawList();
    if (texture) /* NOLINTNEXTLINE(performance-no-int-to-ptr): ImGui's name for a texture */
        list->AddImage(reinterpret_cast<ImTextureID>((uintptr_t)texture), low, high);
    else
        list->AddRectFilled(low, high, packed(0xFFFFFF12));
    if (hovered)
        list->AddRect(low, high, packed(UI_ACCENT), 0, 0, 2);
    const ImVec4 clip = {low.x, high.y, high.x, high.y + 1.4F * ui_em()};
    list->AddText(nullptr, 0, {low.x, high.y + 2}, packed(hovered ? UI_ACCENT : UI_TEXT), caption,
                  nullptr, 0, &clip);
    return pressed;
}

bool ui_color(const char *id, uint32_t *color, float side)
{
    ImVec4 parts = tint(*color << 8 | 0xFF);
    ImGui::PushID(id);
    ImGui::BeginGroup();
    ImGui::SetNextItemWidth(side + 2 * ui_em());
    bool changed =
        ImGui::ColorPicker3("picker", &parts.x,
                            ImGuiColorEditFlags_NoLabel | ImGuiColorEditFlags_NoOptions |
                                ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoSidePreview);
    if (changed)
        *color = (uint32_t)(lroundf(255 * parts.x) << 16 | lroundf(255 * parts.y) << 8 |
                            lroundf(255 * parts.z));
    char text[8];
    std::snprintf(text, sizeof text, "%06x", *color);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(6 * ui_em());
    if (ImGui::InputText("##text", text, sizeof text - 1,
                         ImGuiInputTextFlags_CharsHexadecimal |
                             ImGuiInputTextFlags_AutoSelectAll) &&
        std::strlen(text) == 6) {
        *color = (uint32_t)std::strtoul(text, nullptr, 16);
        changed = true;
    }
    typing = typing || ImGui::IsItemActive();
    ImGui::EndGroup();
    ImGui::PopID();
    return changed;
}

static void draw_handle(ImVec2 tip, uint32_t color, bool chosen)
{
    const float half = 0.42F * ui_em(), neck = tip.y + half, foot = tip.y + 1.2F * ui_em();
    const ImVec2 points[] = {tip,
                             {tip.x + half, neck},
                             {tip.x + half, foot},
                             {tip.x - half, foot},
                             {tip.x - half, neck}};
    ImDrawList *list = ImGui::GetWindowDrawList();
    list->AddConvexPolyFilled(points, IM_ARRAYSIZE(points), packed(color));
    list->AddPolyline(points, IM_ARRAYSIZE(points), packed(chosen ? 0xFFFFFFFF : 0xFFFFFF60),
                      ImDrawFlags_Closed, chosen ? 2 : 1);
}

UiHandling ui_handles(const char *id, const UiHandle *handles, int count, int *chosen, float *place)
{
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const float width = ui_width_left(), reach = 0.5F * ui_em();
    /* The handles at the ends stand out. */
    ImGui::SetCursorScreenPos({at.x - reach / 2, at.y});
    ImGui::InvisibleButton(id, {width + reach, 1.3F * ui_em()});
    *place = (ImGui::GetIO().MousePos.x - at.x) / width;
    int nearest = 0;
    for (int k = 1; k < count; k++)
        nearest =
            fabsf(handles[k].place - *place) < fabsf(handles[nearest].place - *place) ? k : nearest;
    const bool hit = count > 0 && fabsf(handles[nearest].place - *place) * width < reach;
    const bool removes = hit && ImGui::IsItemClicked(ImGuiMouseButton_Right);
    if (hit && (ImGui::IsItemActivated() || removes))
        *chosen = nearest;
    /* A press that missed holds a handle only if the caller has put one there. */
    bool *holds = ImGui::GetStateStorage()->GetBoolRef(ImGui::GetID(id));
    const ImGuiIO &io = ImGui::GetIO();
    const float start = (io.MouseClickedPos[0].x - at.x) / width;
    *holds =
        ImGui::IsItemActivated()
            ? hit
            : *holds || (*chosen < count && fabsf(handles[*chosen].place - start) * width < reach);
    const bool moved =
        *holds && (io.MouseDragMaxDistanceSqr[0] > 9 || fabsf(*place - start) * width > 3);
    const bool drags = moved && ImGui::IsItemActive();
    for (int k = 0; k < count; k++) {
        const float own = drags && k == *chosen ? fminf(fmaxf(*place, 0), 1) : handles[k].place;
        draw_handle({at.x + own * width, at.y}, handles[k].color, k == *chosen);
    }
    if (ImGui::IsItemActivated())
        return hit ? UI_HANDLE_IDLE : UI_HANDLE_MISSED;
    if (moved && ImGui::IsItemDeactivated())
        return UI_HANDLE_DROPPED;
    return removes ? UI_HANDLE_REMOVED : drags ? UI_HANDLE_DRAGGED : UI_HANDLE_IDLE;
}

bool ui_menu_begin(const char *id, const char *shown)
{
    return ImGui::BeginCombo(id, shown, ImGuiComboFlags_HeightLarge);
}

bool ui_menu_item(const char *label, bool selected)
{
    /* ImGui would cut a label at ##. */
    const ImVec2 at = ImGui::GetCursorScreenPos();
    ImGui::PushID(label);
    const bool pressed = ImGui::Selectable("##item", selected);
    ImGui::PopID();
    ImGui::GetWindowDrawList()->AddText(at, packed(UI_TEXT), label);
    return pressed;
}

void ui_menu_end(void)
{
    ImGui::EndCombo();
}

void ui_swatch(const uint32_t *colors, int count, float width, float height)
{
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const float total = width > 0 ? width : ui_width_left(), part = total / (float)(count - 1);
    for (int i = 0; i + 1 < count; i++) {
        const ImU32 left = packed(colors[i]), right = packed(colors[i + 1]);
        ImGui::GetWindowDrawList()->AddRectFilledMultiColor(
            {at.x + (float)i * part, at.y}, {at.x + (float)(i + 1) * part, at.y + height}, left,
            right, right, left);
    }
    ImGui::Dummy({total, height});
}

void ui_scope_begin(const char *name)
{
    ImGui::PushID(name);
}

void ui_scope_end(void)
{
    ImGui::PopID();
}

void ui_mark_clip_begin(UiPoint low, UiPoint high)
{
    ImGui::GetBackgroundDrawList()->PushClipRect(vec(low), vec(high), true);
}

void ui_mark_clip_end(void)
{
    ImGui::GetBackgroundDrawList()->PopClipRect();
}

void ui_mark_line(const UiPoint *points, int count, uint32_t color, float thickness)
{
    ImGui::GetBackgroundDrawList()->AddPolyline(reinterpret_cast<const ImVec2 *>(points), count,
                                                packed(color), 0, thickness);
}

void ui_mark_disc(UiPoint center, float radius, uint32_t color)
{
    ImGui::GetBackgroundDrawList()->AddCircleFilled(vec(center), radius, packed(color));
}

void ui_mark_box(UiPoint low, UiPoint high, uint32_t fill, uint32_t edge)
{
    ImGui::GetBackgroundDrawList()->AddRectFilled(vec(low), vec(high), packed(fill));
    ImGui::GetBackgroundDrawList()->AddRect(vec(low), vec(high), packed(edge));
}

void ui_mark_text(UiPoint at, const char *text, uint32_t color)
{
    ImGui::GetBackgroundDrawList()->AddText(vec(at), packed(color), text);
}
