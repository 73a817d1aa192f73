/*
 * Seeded mutations of every format and option. Each must be refused with a message, or give a
 * scene that can be written and read back. FATOU_FUZZ sets the rounds for a longer run.
 */
#include "base/random.h"
#include "io/formats.h"
#include "scene/options.h"

static const char *const tokens[] = {
    "\n",
    "\r",
    " ",
    "=",
    ":",
    ";",
    ",",
    "/",
    "|",
    "\\",
    "\\\n",
    "\"",
    "\"\"\"",
    "'",
    "#",
    "(",
    ")",
    "[",
    "]",
    "[[",
    "{",
    "}",
    "<",
    "<999>",
    "@",
    "-",
    "+",
    "i",
    "e",
    ".",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "1e5000",
    "1e-5000",
    "1e99999999999",
    "4294967296",
    "nan",
    "\xFF\xFE",
    "\xEF\xBB\xBF",
    "\xE2\x88",
    "\xE2\x88\x92",
    "\x1A",
    "%s%n",
    "```\n",
    "\nUseHybridFormula: 1\nHybridFormula: 0/1|1,1,0,0,2,1,0;0,0,0,0,0,0,0;0\n",
    "|0,0,0,1,1,1,0;0,0,0,0,0,0,0;0",
    "\nFractalType: 2\n",
    "\n[[formula]]\nopcodes = \"absx store sqr mul negy add\"\n",
    "\nformula = [{abs_y = true}]\n",
    " corners=0.1/0.9/0.3/0.2/0.35/-0.4 ",
    " type=newton params=5/1 ",
    " colors=@a.map ",
    " ranges=0/-2/9/-1/30/5 ",
    " logmap=-7 decomp=4 inside=epsiloncross ",
    " type=mandelfn function=exp initorbit=1/1 ",
    "\nif (z > rand)\n",
    "\nelse\n",
    "\nendif\n",
    "^",
    "&&",
    "(formula 'magnet)",
    "RTNI(Z;",
    "\nFractalType: 99\n",
    "#a0b0c0",
    "(formula 'user)(usrform \"POWI(RABS(Z)+I*IM(Z);2)+C\")",
    "(perturbation 0.1 0.2)",
    "(julia #f)",
    "\nbounds = -1,1,-1,1\n",
    "bulb 2/5 on",
    "circle 0 1",
    "line "};

static void mutate(Buffer *bytes, uint32_t round, uint32_t step)
{
    const uint32_t kind = random_bits(1, round, step) % 6, dice = random_bits(2, round, step);
    const size_t at = random_bits(3, round, step) % (bytes->length + 1), left = bytes->length - at;
    const size_t span = left ? random_bits(4, round, step) % (left < 24 ? left : 24) + 1 : 0;
    Buffer changed = {0};
    buffer_add_bytes(&changed, bytes->text, at);
    if (kind <= 1)
        buffer_add(&changed, tokens[dice % COUNT_OF(tokens)]);
    if (kind == 2)
        buffer_add_bytes(&changed, &dice, 1);
    for (uint32_t i = 0; kind == 3 && i <= dice % 70; i++)
        buffer_add_bytes(&changed, bytes->text + at, span);
    const size_t dropped = kind == 0                    ? 0
                           : kind == 2                  ? left > 0
                           : kind == 5 && dice % 4 == 0 ? left
                                                        : span;
    buffer_add_bytes(&changed, bytes->text + at + dropped, left - dropped);
    buffer_free(bytes);
    *bytes = changed;
}

static Buffer mutant(const char *bytes, size_t size, uint32_t round)
{
    Buffer copy = {0};
    buffer_add_bytes(&copy, bytes, size);
    for (uint32_t step = 0; step <= round % 4; step++)
        mutate(&copy, round, step);
    return copy;
}

static uint32_t rounds(void)
{
    const char *wanted = getenv("FATOU_FUZZ");
    return wanted ? (uint32_t)strtoul(wanted, NULL, 10) : 800;
}

/* Frees the scene. */
static void judge(bool accepted, Scene *scene, const Error *error)
{
    Scene other;
    scene_init(&other);
    if (accepted) {
        char *text = scene_to_text(scene);
        Error again;
        assert_ok(load_scene_text(&other, text, text, &again), &again);
        free(text);
    } else {
        assert_int_equal(error->kind, ERROR_INPUT);
        assert_true(strlen(error->message) > 5);
    }
    assert_same_scene(&other, scene);
    scene_free(&other);
    scene_free(scene);
}

static void fuzz_file(const Fixture *fixture)
{
    size_t size;
    char *bytes = file_get(fixture->path, &size);
    uint32_t accepted = 0;
    for (uint32_t round = 0; round < rounds(); round++) {
        Buffer changed = mutant(bytes, size, round), warnings = {0};
        file_put(fixture->name, changed.text, changed.length);
        Scene scene;
        scene_init(&scene);
        Error error = {0};
        const bool ok =
            load_any(&scene, fixture->name, &(LoadOptions){fixture->entry, &warnings}, &error);
        judge(ok, &scene, &error);
        accepted += ok;
        buffer_free(&changed);
        buffer_free(&warnings);
    }
    assert_in_range(accepted, 1, rounds() - 1);
    free(bytes);
}

static void every_reader_survives(UNUSED_STATE)
{
    for (int i = 0; i < COUNT_OF(fixtures); i++)
        fuzz_file(&fixtures[i]);
    fuzz_file(&(Fixture){"a.png", FIXTURES "/version-1.png", NULL});
    fuzz_file(&(Fixture){"a.jpg", FIXTURES "/formats/place.jpg", NULL});
}

static void every_option_survives(UNUSED_STATE)
{
    Scene source = opened(FIXTURES "/version-1.fatou", NULL);
    for (int i = 0; i < scene_option_count(); i++) {
        char *value = scene_get(&source, scene_option(i)->name);
        for (uint32_t round = 0; round < rounds() / 5; round++) {
            Buffer changed = mutant(value, strlen(value), round);
            Scene scene;
            scene_init(&scene);
            Error error = {0};
            judge(scene_set(&scene, scene_option(i)->name, changed.text, &error), &scene, &error);
            buffer_free(&changed);
        }
        free(value);
    }
    scene_free(&source);
}

int main(void)
{
    const struct CMUnitTest tests[] = {folder_test(every_reader_survives),
                                       folder_test(every_option_survives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
