/* Has a back end compile what a zoom will need, before the view gets there. Start from {0}. */
#pragma once

#include "backend/backend.h"

/* The view that it last looked ahead from. */
typedef struct Foresight {
    double depth;
    char subject[240];
} Foresight;

/* Call it with each still scene that is drawn, and the options that frame_new is given for it. */
void foresee(Foresight *foresight, Backend *backend, const Scene *scene, PlanOptions options);

/* Has it compile what this very scene will need. The scene may have no limit yet. */
void anticipate(Backend *backend, const Scene *scene, PlanOptions options);
