/* However a file of any format was saved, it gives the same scene. */
#include "io/formats.h"
#include "io/text.h"
#include "number/spelling.h"

typedef struct Variant {
    const char *start; /* bytes before the text */
    const char *title;
    const char *line_end;
    int unit;        /* bytes a character; negative for big-endian */
    bool upper, cut; /* `cut` drops the last newline */
} Variant;

static const Variant variants[] = {
    {"\xEF\xBB\xBF", "", "\n", .unit = 1},
    {"\xFF\xFE", "", "\r\n", .unit = 2},
    {"\xFE\xFF", "", "\n", .unit = -2},
    {"", "", "\r\n", .unit = 2},
    {"", "", "\n", .unit = -2},
    {"", "", "\n", .unit = 4},
    {"", "Caf\xE9 \x93night\x94 \x81\n", "\r\n", .unit = 1},
    {"", "", "\r", .unit = 1},
    {"", "", "\r\r\n", .unit = 1},
    {"", "\n\n \t", " \t\n\n  ", .unit = 1},
    {"", "My favorite of 1996\n\n", "\n", .unit = 1},
    {"", "", "\n", .unit = 1, .upper = true},
    {"", "", "\n", .unit = 1, .cut = true},
};

static void add_character(Buffer *bytes, const Variant *variant, char c)
{
    char unit[4] = {0};
    unit[variant->unit < 0 ? -variant->unit - 1 : 0] =
        variant->upper && c >= 'a' && c <= 'z' ? (char)(c - 'a' + 'A') : c;
    buffer_add_bytes(bytes, unit, (size_t)abs(variant->unit));
}

static void save_variant(const char *name, const char *text, const Variant *variant)
{
    Buffer bytes = {0};
    buffer_add_bytes(&bytes, "\xFF\xFE\0\0", variant->unit == 4 ? 4 : 0);
    buffer_printf(&bytes, "%s%s", variant->start, variant->title);
    for (; text[variant->cut]; text++) {
        for (const char *end = variant->line_end; *text == '\n' && *end; end++)
            add_character(&bytes, variant, *end);
        if (*text != '\n')
            add_character(&bytes, variant, *text);
    }
    file_put(name, bytes.text, bytes.length);
    buffer_free(&bytes);
}

/* A function, palette or path is kept as it was typed. */
static void lower_texts(Scene *scene)
{
    char *texts[] = {scene->function, scene->palette, scene->path};
    for (int i = 0; i < COUNT_OF(texts); i++)
        for (char *c = texts[i]; c && *c; c++)
            *c = lower_case(*c);
}

static void every_format_survives_every_way_of_saving(UNUSED_STATE)
{
    for (int i = 0; i < COUNT_OF(fixtures); i++) {
        char *text = file_get(fixtures[i].path, NULL);
        Scene clean = opened(fixtures[i].path, fixtures[i].entry);
        for (int k = 0; k < COUNT_OF(variants); k++) {
            /* In Fractint's packed colors, letter case is part of the number. */
            if (variants[k].upper && strstr(text, "colors="))
                continue;
            save_variant(fixtures[i].name, text, &variants[k]);
            Scene scene = opened(fixtures[i].name, fixtures[i].entry);
            lower_texts(&scene);
            assert_same_scene(&scene, &clean);
            scene_free(&scene);
        }
        scene_free(&clean);
        free(text);
    }
}

static void old_encodings_become_utf8(UNUSED_STATE)
{
    static const char windows[] = "\x80 caf\xE9\x81\r\n\x1A\x1A",
                      wide[] = "\xFF\xFE\x12\x22\x3D\xD8\x00\xDE\x00\xD8x\0";
    Text text;
    Error error;
    assert_ok(text_decode(&text, windows, sizeof windows - 1, "a", &error), &error);
    assert_string_equal(text.lines[0], "\u20AC caf\u00E9?");
    assert_string_equal(text.lines[text.count - 1], "");
    text_free(&text);
    assert_ok(text_decode(&text, wide, sizeof wide - 1, "a", &error), &error);
    assert_string_equal(text.lines[0], "\u2212\U0001F600?x");
    text_free(&text);
    assert_refused(text_decode(&text, "GIF89a\0\1", 8, "a", &error), &error, "a: not a text file");
}

static void a_hundred_thousand_digits_all_arrive(UNUSED_STATE)
{
    static const char *const cases[][3] = {
        {"a.fatou", "center = ", ""},           {"a.kfr", "Re: ", ""},
        {"a.toml", "location.real = \"", "\""}, {"a.par", "a { center-mag=", "/0/1 }"},
        {"a.xpf", "(view ", " 0 1 1)"},         {"a.fatou", "```\ncenter = ", "\n```"}};
    Buffer number = {0};
    for (int i = 0; i <= 20000; i++)
        buffer_printf(&number, "%s%05d", i ? "" : "-0.", 10001 + i);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Buffer text = {0};
        buffer_printf(&text, "%s%s%s", cases[i][1], number.text, cases[i][2]);
        Scene scene = opened_text(cases[i][0], text.text);
        assert_option(&scene, "center", number.text);
        scene_free(&scene);
        buffer_free(&text);
    }
    buffer_free(&number);
}

static void each_limit_is_stated(UNUSED_STATE)
{
    static const struct {
        const char *name, *line, *words;
        int count;
    } cases[] = {{"a.kfr", "\n", "2000000 lines", TEXT_MAX_LINES + 1},
                 {"a.kfr", "Re: 1\n", "100000 settings", 100001},
                 {"a.par", "a{}", "100000 entries", 100001},
                 {"a.map", "1 2 3\n", "4096 colors", 4097},
                 {"a.csv", "i\n", "100000 points", 100001}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Buffer text = {0};
        for (int k = 0; k < cases[i].count; k++)
            buffer_add(&text, cases[i].line);
        const char *const refusal[][3] = {{cases[i].name, text.text, cases[i].words}};
        assert_all_refused(refusal, 1);
        buffer_free(&text);
    }
    Text text;
    Error error;
    assert_refused(text_read(&text, "/dev/zero", &error), &error, "64 MiB");
    assert_refused(text_read(&text, ".", &error), &error, "directory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(every_format_survives_every_way_of_saving),
        folder_test(old_encodings_become_utf8),
        folder_test(a_hundred_thousand_digits_all_arrive),
        folder_test(each_limit_is_stated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
