#include "scene/versions.h"

static bool tolerance_matters(const Scene *scene)
{
    return scene->fractal == FRACTAL_NEWTON && scene->tolerance == 0;
}

static bool start_matters(const Scene *scene)
{
    return scene->finder == FINDER_AUTO && scene->critical == 0 && scene_seeks_start(scene);
}

const OldDefault old_defaults[] = {
    {"tolerance", "0.001", tolerance_matters},
    {"ending", "escape", scene_may_arrive},
    {"start", "0", start_matters},
    {0},
};

int scene_version(const Scene *scene)
{
    for (const OldDefault *old = old_defaults; old->option; old++)
        if (old->matters(scene))
            return 2;
    return 1;
}
