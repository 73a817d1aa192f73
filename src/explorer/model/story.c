#include "explorer/model/story.h"

#include <stdlib.h>
#include <string.h>

#include "io/keyframes.h"

static const double LEG_SECONDS = 4, LEAST_GAP = 0.1, DOUBLINGS_A_SECOND = 1.5;

static double leg_seconds(const Scene *from, const Scene *to)
{
    const double doublings = fabs(decimal_log2(&from->radius) - decimal_log2(&to->radius));
    return fmax(LEG_SECONDS, round(doublings / DOUBLINGS_A_SECOND));
}

bool story_show(Session *session, double seconds, Error *error)
{
    const Keyframes *story = &session->story;
    if (story->count < 2 || !story->keys)
        return true;
    Scene scene;
    scene_clone(&scene, &story->keys[0].scene);
    scene.duration = story->keys[story->count - 1].seconds;
    scene.time = fmin(seconds, scene.duration);
    scene.repeat = session->scene.keyframes ? session->scene.repeat : REPEAT_ONCE;
    char *text = keyframes_text(story);
    const bool ok =
        scene_set(&scene, "keyframes", text, error) && session_open(session, &scene, error);
    session_play(session, false);
    free(text);
    scene_free(&scene);
    return ok;
}

bool story_add(Session *session, Error *error)
{
    Keyframes *story = &session->story;
    const Scene *still = &session->still;
    if (story->count > 0 &&
        (story->keys[0].scene.fractal != still->fractal ||
         strcmp(scene_function(&story->keys[0].scene), scene_function(still)) != 0))
        keyframes_free(story);
    const Keyframe *last = story->count > 0 ? &story->keys[story->count - 1] : NULL;
    const double seconds = last ? last->seconds + leg_seconds(&last->scene, still) : 0;
    keyframes_add(story, seconds, still);
    if (story_show(session, seconds, error))
        return true;
    scene_free(&story->keys[--story->count].scene);
    return false;
}

static void space_out(Keyframes *story)
{
    const double first = story->count > 0 ? story->keys[0].seconds : 0;
    for (int k = 0; k < story->count; k++) {
        const double least = k > 0 ? story->keys[k - 1].seconds + LEAST_GAP : 0;
        story->keys[k].seconds = round(10 * fmax(story->keys[k].seconds - first, least)) / 10;
    }
}

bool story_move(Session *session, int index, double seconds, Error *error)
{
    Keyframes *story = &session->story;
    const Keyframe key = {seconds, story->keys[index].scene};
    for (; index > 0 && story->keys[index - 1].seconds >= seconds; index--)
        story->keys[index] = story->keys[index - 1];
    for (; index + 1 < story->count && story->keys[index + 1].seconds <= seconds; index++)
        story->keys[index] = story->keys[index + 1];
    story->keys[index] = key;
    space_out(story);
    return story_show(session, story->keys[index].seconds, error);
}

bool story_remove(Session *session, int index, Error *error)
{
    Keyframes *story = &session->story;
    scene_free(&story->keys[index].scene);
    memmove(story->keys + index, story->keys + index + 1,
            (size_t)(--story->count - index) * sizeof *story->keys);
    space_out(story);
    if (story->count < 2 && session->scene.keyframes)
        session_steer(session);
    return story_show(session, session->scene.time, error);
}

bool story_zoom_here(Session *session, Error *error)
{
    const Scene *here = &session->still;
    Scene scene;
    scene_clone(&scene, here);
    scene_home(&scene);
    scene.flip = here->flip;
    scene.rotate = here->rotate;
    scene.duration = leg_seconds(&scene, here);
    scene.repeat = REPEAT_ONCE;
    scene.time = 0;
    char *radius = scene_get(here, "radius"), *center = scene_get(here, "center");
    const bool ok = (decimal_log2(&here->radius) < decimal_log2(&scene.radius) - 1 ||
                     fail_input(error, "zoom in first: the film ends at the present view")) &&
                    scene_set(&scene, "zoom-to", radius, error) &&
                    scene_set(&scene, "zoom-center", center, error) &&
                    session_open(session, &scene, error);
    free(radius);
    free(center);
    scene_free(&scene);
    return ok;
}
