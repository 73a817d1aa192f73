#include <unistd.h>

#include "explorer/paint/painter.h"
#include "support/scenes.h"

static void wake_nobody(void)
{
}

static Painter *start(void)
{
    const Device device = {.options = {.kind = BACKEND_CPU, .threads = 1}};
    return painter_start(&device, &(PlanOptions){0}, wake_nobody);
}

static void ask(Painter *painter, const Scene *scene, Pace pace, uint64_t serial)
{
    painter_request(painter, &(Request){*scene, *scene, pace, 1, 1e-4, .serial = serial});
}

static PainterNews next_news(Painter *painter)
{
    usleep(500);
    PainterNews news;
    painter_collect(painter, &news);
    assert_ok(news.error.kind == ERROR_NONE, &news.error);
    return news;
}

/* A test that fails here never ends: the first scene would take days. */
static void a_new_view_cancels_the_old(UNUSED_STATE)
{
    Painter *painter = start();
    Scene endless =
        test_scene(SETTINGS("fractal", "julia", "c", "-0.39054087021840+0.58678790734697i",
                            "center", "0.1", "radius", "1e-9", "iterations", "2e9"));
    Scene quick = test_scene(SETTINGS("size", "40x30"));
    ask(painter, &endless, PACE_REST, 1);
    while (!next_news(painter).stage)
        continue;
    ask(painter, &quick, PACE_REST, 2);
    for (bool done = false; !done;) {
        const PainterNews news = next_news(painter);
        done = news.picture && news.picture->final;
        assert_true(!news.picture || news.picture->request.serial == 2);
        picture_free(news.picture);
    }
    while (next_news(painter).busy)
        continue;
    ask(painter, &endless, PACE_REST, 3);
    painter_stop(painter);
    scene_free(&endless);
    scene_free(&quick);
}

/* Requests come far faster than any picture, and than the budget allows, of a deep view. */
static void pictures_keep_coming_in_endless_motion(UNUSED_STATE)
{
    Painter *painter = start();
    Scene scene = test_scene(SETTINGS("center", "i", "radius", "1e-600", "size", "1280x720"));
    uint64_t last = 0;
    for (uint64_t serial = 1, pictures = 0; pictures < 10; serial++) {
        scene.rotate = (double)(serial % 360);
        ask(painter, &scene, PACE_FIELD, serial);
        Picture *picture = next_news(painter).picture;
        if (picture) {
            assert_true(picture->request.serial >= last);
            pictures += picture->request.serial > last;
            last = picture->request.serial;
        }
        picture_free(picture);
    }
    painter_stop(painter);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_view_cancels_the_old),
        cmocka_unit_test(pictures_keep_coming_in_endless_motion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
