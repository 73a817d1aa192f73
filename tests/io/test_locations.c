#include "io/formats.h"

static Complex turned(Complex z, double degrees)
{
    return complex_mul(z, complex_polar(1, degrees * M_PI / 180));
}

static Complex stretched(Complex z, double factor, double degrees)
{
    z = turned(z, -degrees);
    return turned((Complex){z.re * factor, z.im / factor}, degrees);
}

static void kalles_fraktaler_is_read(UNUSED_STATE)
{
    Scene scene = opened(FIXTURES "/formats/spiral.kfr", NULL);
    assert_option(
        &scene, "center",
        "-0.7436438870371587047521915061147740000001+0.1318259042053119704931320563851390000002i");
    assert_option(&scene, "radius", "8e-13");
    assert_option(&scene, "iterations", "9000");
    assert_option(&scene, "bailout", "10000");
    assert_option(&scene, "palette", "#0a1428 #0080ff #fac800");
    assert_option(&scene, "inside", "010203");
    assert_option(&scene, "color-period", "256");
    assert_option(&scene, "color-offset", "0.25");
    scene_free(&scene);
}

static void kalles_fraktaler_turns_then_stretches_rows_that_run_down(UNUSED_STATE)
{
    Scene down =
        opened_text("a.kfr", "Zoom: 2\nRotateAngle: 30\nStretchAngle: 10\nStretchAmount: 1");
    Scene up = opened_text(
        "a.kfr", "Zoom: 2\nRotateAngle: 30\nStretchAngle: 10\nStretchAmount: 1\nImagPointsUp: 1");
    const Complex corner = stretched(turned((Complex){16.0 / 9, -1}, 30), 2, 10);
    assert_shows(&down, 1, 0, corner, 1e-14);
    assert_shows(&up, 1, 0, point_at(corner.re, -corner.im), 1e-14);
    scene_free(&down);
    scene_free(&up);
}

static void fraktaler_reflects_then_stretches_then_turns(UNUSED_STATE)
{
    Scene plain = opened_text(
        "a.toml",
        "location.zoom='2'\n[transform]\nrotate=30\nstretch_angle=10\nstretch_amount=100");
    Scene mirrored = opened_text("a.toml", "location.zoom='2'\ntransform={rotate=30,stretch_angle="
                                           "10,stretch_amount=100,reflect=true}");
    Scene flat = opened_text("a.toml", "zoom = '2'\nrotate = 30");
    assert_shows(&plain, 1, 0, turned(stretched((Complex){16.0 / 9, 1}, 2, 10), 30), 1e-14);
    assert_shows(&mirrored, 1, 0, turned(stretched((Complex){16.0 / 9, -1}, 2, 10), -30), 1e-14);
    assert_shows(&flat, 1, 0, turned((Complex){16.0 / 9, -1}, 30), 1e-14);
    scene_free(&plain);
    scene_free(&mirrored);
    scene_free(&flat);
}

static void fraktaler_strings_continue_over_lines(UNUSED_STATE)
{
    Scene scene = opened(FIXTURES "/formats/spiral.f3.toml", NULL),
          twin = opened(FIXTURES "/formats/spiral.kfr", NULL);
    assert_true(decimal_complex_equal(&scene.center, &twin.center));
    assert_option(&scene, "radius", "8e-13");
    assert_option(&scene, "iterations", "9000");
    assert_option(&scene, "bailout", "625");
    scene_free(&scene);
    scene_free(&twin);
}

static void fractint_corners_are_the_pictures_corners(UNUSED_STATE)
{
    static const double cases[][6] = {
        {-2, 2, -1.5, 1.5, -2, -1.5},    {-1, 1, -1, 1, -1, -1},           {1, -1, -1, 0.5, 1, -1},
        {-2, 2.01, -1.5, 1.5, -2, -1.5}, {0.1, 0.9, 0.3, 0.2, 0.35, -0.4}, {0, 0.75, 1, 0, 0.75, 0},
        {0.3, -0.2, 0.9, 0.1, 0.7, 0.6}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const double *c = cases[i];
        Buffer text = {0};
        buffer_printf(&text, "a { corners=%g/%g/%g/%g/%g/%g }", c[0], c[1], c[2], c[3], c[4], c[5]);
        Scene scene = opened_text("a.par", text.text);
        assert_shows(&scene, 0, 0, point_at(c[0], c[3]), 1e-12);
        assert_shows(&scene, 1, 1, point_at(c[1], c[2]), 1e-12);
        assert_shows(&scene, 0, 1, point_at(c[4], c[5]), 1e-12);
        scene_free(&scene);
        buffer_free(&text);
    }
}

static void fractint_skews_then_turns_clockwise(UNUSED_STATE)
{
    Scene scene = opened_text("a.par", "a { center-mag=0/0/2/-0.5/30/45 }");
    assert_shows(&scene, 0, 0, turned((Complex){4.0 / 3 + 0.5, 0.5}, -30), 1e-12);
    assert_shows(&scene, 0, 1, turned((Complex){4.0 / 3 - 0.5, -0.5}, -30), 1e-12);
    scene_free(&scene);
}

static void fractint_entries_are_chosen_by_name_or_number(UNUSED_STATE)
{
    const char *path = FIXTURES "/formats/views.par";
    Scene scene = opened(path, "turned");
    assert_option(&scene, "radius", "0.025");
    assert_option(&scene, "rotate", "-30");
    assert_memory_equal(scene.palette, "#000000 #ff0000 #aa0055 #5500aa #0000ff #ffffff #a2a2a2",
                        55);
    assert_option(&scene, "inside", "aa0055");
    Buffer warnings = {0};
    Error error;
    assert_ok(load_scene(&scene, path, &(LoadOptions){"2", &warnings}, &error), &error);
    assert_option(&scene, "c", "0+1i");
    assert_string_equal(warnings.text + strlen(path),
                        ": ignored, as they only affect looks: potential\n");
    assert_refused(load_scene(&scene, path, NULL, &error), &error,
                   "--entry NAME: Turned, Dendrite, Fern");
    assert_refused(load_scene(&scene, path, &(LoadOptions){"Firn", NULL}, &error), &error,
                   "did you mean Fern?");
    assert_refused(load_scene(&scene, path, &(LoadOptions){"Fern", NULL}, &error), &error,
                   "views.par:14: the Fractint type 'ifs'");
    buffer_free(&warnings);
    scene_free(&scene);
}

static void each_setting_keeps_its_meaning(UNUSED_STATE)
{
    static const char *const cases[][4] = {
        {"a.kfr", "Zoom: 1E1086", "radius", "2e-1086"},
        {"a.kfr", "Power: 3", "function", "z^3+c"},
        {"a.kfr", "FractalType: 1", "function", "(abs(re(z))+i*abs(im(z)))^2+c"},
        {"a.kfr", "FractalType: 3", "function", "(abs(re(z^2))+i*im(z^2))+c"},
        {"a.kfr", "Re: 0\nUseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,1,3,1,0;0,0,0,0,0,0,0;0",
         "function", "conj(z)^3+c"},
        {"a.kfr", "Re: 0\nUseHybridFormula: 0\nHybridFormula: 0/1|1,1,0,0,3,1,0;0,0,0,0,0,0,0;0",
         "function", "auto"},
        {"a.kfr", "Re: 1\nreal: 2\nSeedI: 0,5", "start", "0+0.5i"},
        {"a.kfr", "Re: 1\nBailoutRadiusPreset: 3\nBailoutRadiusCustom: 7", "bailout", "7"},
        {"a.kfr", "Colors: 1,2,3,\nColorMethod: 7", "color-period", "auto"},
        {"a.toml", "[[formula]]\nopcodes = 'store sqr mul add'", "function", "z^3+c"},
        {"a.toml", "[[formula]]\nopcodes = 'sqr absx negx add'", "function",
         "(-abs(re(z^2))+i*im(z^2))+c"},
        {"a.toml", "formula = [{power = 4}, {power = 4}]", "function", "z^4+c"},
        {"a.toml", "image.width = 64\n[colour]\nshader = \"\"\"\n[[formula]]\npower = 3 \\\"\"\"\"",
         "size", "64x576"},
        {"a.toml", "real = '0'\nfractal_power = 3", "function", "z^3+c"},
        {"a.par", "a { type=julia params=0/1 symmetry=xaxis }", "function",
         "plane re(c)+i*abs(im(c)); z^2+c"},
        {"a.par", "a { type=julia params=-1/0 symmetry=xaxis }", "function", "auto"},
        {"a.par", "a { type=julia4 }", "c", "0.6+0.55i"},
        {"a.par", "a { corners=0/4/0/3 center-mag=0/0/4 }", "radius", "0.25"},
        {"a.par", "a { center-mag=0/0/4 corners=0/4/0/3 }", "radius", "1.5"},
        {"a.par", "a { center-mag=0/0/-4 }", "rotate", "180"},
        {"a.par", "a { center-mag=0/0/1/1/30/ params=0/0 }", "rotate", "-30"},
        {"a.par", "a { maxiter=2147483647 }", "iterations", "2100000000"},
        {"a.par", "a { inside=6 }", "inside", "aa5500"},
        {"a.par", "a { inside=42 }", "inside", "ff7d00"},
        {"a.ini", "[location]\nzoom = 4\ndepth = 60000", "iterations", "60000"},
        {"pasted.txt", "[location]\nzoom = 4\ndepth = 70", "iterations", "70"},
        {"a.ini", "fractal = julia", "fractal", "julia"},
        {"a.kfp", "Re: 1\nColors: 1,2,3,4,5,6,", "palette", "#030201 #060504"},
        {"a.kfp", "Re: 1\nColors: 1,2,3,4,5,6,", "center", "-0.5"},
        {"a.toml", "palette = [1, 2, 3, 4, 5, 6, 1, 2, 3]", "palette", "#010203 #040506"},
        {"a.toml", "zoom = '1'\npalette = [1, 2, 3, 4, 5, 6]", "color-period", "100"},
        {"a.xpf", "(view 1 1 1 1)(formula 'mandel3)", "center", "0"},
        {"a.xpf", "(formula 'newton)(julia #t)(juliaseed 1 2)", "start", "1+2i"},
        {"a.par", "a { corners=0/4e-500/0/3e-500 }", "radius", "1.5e-500"},
        {"a.par", "a { MAXITER = 9\\\n  9 bailout=100 }", "iterations", "99"},
        {"a.par", "a { center-mag = -0,5 / 0,25 / 2 }", "center", "-0.5+0.25i"},
        {"a.par", "a { colors=@C:\\MAPS\\TWO.MAP }", "inside", "040506"},
        {"a.xpf", "(formula 'mandel4)(bailout 100)", "bailout", "10"},
        {"a.xpf", "(view 0 0 1 1)(view 0 0 32 1)", "radius", "9"},
        {"a.xpf", "(formula 'user)(usrform \"POWI(RE(Z)-I*IM(Z);3)+C\") ;x", "function",
         "((re(z)-i*im(z))^(3))+c"},
        {"pasted.txt", "Re: 0.25\nIm: 0", "center", "0.25"},
        {"pasted.txt", "(view 0.25 0 1 1)", "center", "0.25"},
        {"a.fatou", "Color Period = 5 #five\npalette = #abc #def # two", "palette", "#abc #def"},
        {"a.fatou", "center = \"-0,5; 0,25\"", "center", "-0.5+0.25i"},
        {"a.fatou", "palette = two.map", "palette", "#010203 #040506"},
    };
    static const char map[] = "1 2 3\n4 5 6\n";
    file_put("two.map", map, strlen(map));
    assert_all_give(cases, COUNT_OF(cases));
}

static void what_cannot_be_drawn_is_refused_by_name(UNUSED_STATE)
{
    static const char *const cases[][3] = {
        {"a.kfr", "Re: 0\nFractalType: 103", "a.kfr:2: the formula FractalType 103"},
        {"a.kfr", "Re: 0\nExponentialMap: 1", "ExponentialMap"},
        {"a.kfr", "Re: 0\nUseHybridFormula: 1\nHybridFormula: 1/1|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0",
         "a.kfr:3: the hybrid"},
        {"a.kfr", "Re: 0\nUseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,1,0;0,0,0,0,3,1,0;4",
         "hybrid"},
        {"a.toml", "[[formula]]\nopcodes = 'rot{right} sqr add'", "rot{right}"},
        {"a.toml", "[[formula]]\nopcodes = 'absx mul add'", "absx mul"},
        {"a.toml", "[formula]\nabs_x = true", "formula.abs_x"},
        {"a.toml", "transform.exponential_map = true", "exponential_map"},
        {"a.toml", "real = '0'\nfractal_type = 'nova'", "'nova'"},
        {"a.par", "a {\n3d=yes }", "a.par:2: the transform '3d'"},
        {"a.xpf", "(formula 'clock)", "'clock'"},
        {"a.xpf", "(formula 'user)\n(usrform \"RAND(Z)+C\")",
         "a.xpf:2: the user formula 'RAND(Z)+C'"},
        {"a.xpf", "(formula 'user)(usrform \"Z^2^3+C\")", "needs brackets"},
        {"a.xpf", "(formula 'user)(usrform \"POW(Z)+C\")", "expected ';'"},
        {"a.fct", "gnofract4d parameter file\nversion=2.0", "Gnofract 4D"},
        {"pasted.txt", "One {\nfractal:\nmapping:\ngradient:\n}", "Ultra Fractal"},
        {"a.jpg", "\xFF\xD8\xFF\xD9", "carries no fatou scene"},
        {"a.jpg", "\xFF\xD8\xFF\xFE\x01\x01Re: 0", "damaged JPEG"},
    };
    assert_all_refused(cases, COUNT_OF(cases));
}

static void damage_and_doubt_name_the_file_and_line(UNUSED_STATE)
{
    static const char *const cases[][3] = {
        {"a.fatou", "what is this\nversion = 3\nshine = 1", "a.fatou:2: this scene is version 3"},
        {"a.fatou", "radius = 1\n\nradius = 2",
         "a.fatou:3: radius already has another value, on line 1"},
        {"a.fatou", "# c\nc = 0,285", "a.fatou:2: c: '0,285' can mean two things"},
        {"a.fatou", "radius 0.5\nc = 1", "a.fatou:1: expected 'key = value'"},
        {"a.fatou", "fractal: julia\nc = 1", "a.fatou:1: expected"},
        {"a.fatou", "centre = 1", "did you mean center?"},
        {"a.fatou", "palette = #fff #12", "'#12'"},
        {"a.fatou", "", "no scene"},
        {"a.kfr", "Re: 0\nIm: x", "a.kfr:2: Im: 'x'"},
        {"a.kfr", "Re: 0.12\n3456\nIm: 0", "a.kfr:2: expected"},
        {"a.kfr", "Re = 1\nIm: 0", "a.kfr:1: expected"},
        {"a.kfr", "Zoom: 0", "Zoom: '0'"},
        {"a.kfr", "Iterations: -9000000000", "2100000000"},
        {"a.kfr", "Colors: 1,2,3,4", "three numbers"},
        {"a.toml", "[package]\nname = 'x'", "no location"},
        {"a.toml", "\nlocation.real = \"\"\"1\n", "a.toml:2: a string is never closed"},
        {"a.toml", "a = [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "deeper than 32"},
        {"a.par", "\na { type=mandel", "a.par:2: 'a' has no closing brace"},
        {"a.par", "a { corners=0/1/0/0 }", "no area"},
        {"a.par", "a { corners=0/1/0/1.2\n34 }", "a.par:2: '34'"},
        {"a.par", "a { colors=000<3> }", "no color"},
        {"a.xpf", "(initstate)(shiftpalette)", "shiftpalette needs 1 number"},
        {"a.xpf", "(view 0 0 1)", "4 numbers"},
        {"a.xpf", "(initstate)\n(view 0 0 1 1", "a.xpf:2: the command 'view' is never closed"},
    };
    assert_all_refused(cases, COUNT_OF(cases));
}

static void only_keys_known_to_be_cosmetic_are_passed_over(UNUSED_STATE)
{
#define DOUBT ": not understood or not followed, so the fractal may differ: "
    static const char *const cases[][3] = {
        {"a.par", "a { float=y sound=off finattract=y wobble=3 }",
         "a.par" DOUBT "finattract, wobble\n"},
        {"a.par", "a { type=julia params=0/1 center-mag=0/0.5/1 symmetry=xaxis }",
         "a.par" DOUBT "symmetry\n"},
        {"a.par", "a { type=julia params=0/1 symmetry=origin }", ""},
        {"a.kfr", "Re: 0\nVersion: 1\nSlopeAngle: 3\nWobble: 3", "a.kfr" DOUBT "Wobble\n"},
        {"a.kfr", "Re: 0\nimag: 0", "a.kfr" DOUBT "imag\n"},
        {"a.toml", "bailout.wobble = 3\nrender.filename = 'a'", "a.toml" DOUBT "bailout.wobble\n"},
        {"a.toml", "zoom = '1'\nwobble = 3", "a.toml" DOUBT "wobble\n"},
        {"a.ini", "[location]\nwobble = 3", "a.ini" DOUBT "location.wobble\n"},
        {"a.xpf", "(initstate)(range 2)(morphview 0 0 1 1)", "a.xpf" DOUBT "morphview\n"},
        {"a.xpf", "(initstate)(filter 'edge #t)",
         "a.xpf: ignored, as they only affect looks: filter edge\n"},
        {"a.ugr", "a {\ngradient:\nrotation=40 index=40 color=1 }", ""},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        file_put(cases[i][0], cases[i][1], strlen(cases[i][1]));
        Scene scene;
        scene_init(&scene);
        Buffer warnings = {0};
        Error error;
        assert_ok(load_any(&scene, cases[i][0], &(LoadOptions){NULL, &warnings}, &error), &error);
        assert_string_equal(buffer_text(&warnings), cases[i][2]);
        buffer_free(&warnings);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(kalles_fraktaler_is_read),
        folder_test(kalles_fraktaler_turns_then_stretches_rows_that_run_down),
        folder_test(fraktaler_reflects_then_stretches_then_turns),
        folder_test(fraktaler_strings_continue_over_lines),
        folder_test(fractint_corners_are_the_pictures_corners),
        folder_test(fractint_skews_then_turns_clockwise),
        folder_test(fractint_entries_are_chosen_by_name_or_number),
        folder_test(each_setting_keeps_its_meaning),
        folder_test(what_cannot_be_drawn_is_refused_by_name),
        folder_test(only_keys_known_to_be_cosmetic_are_passed_over),
        folder_test(damage_and_doubt_name_the_file_and_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
