/* The inside of a refiner: refiner.c decides which step comes next, and the others do it. */
#pragma once

#include "explorer/model/navigate.h"
#include "explorer/paint/canvas.h"
#include "explorer/paint/damping.h"
#include "explorer/paint/forecast.h"
#include "explorer/paint/refiner.h"
#include "render/foresight.h"

enum { MAX_SURFACES = 16 };

/* The work on the atlas. */
typedef struct Chart {
    Sheet sheet; /* in hand, if it has a surface */
    Order order;
    Pass pass;
    Plan *plan; /* of the last sheet, or NULL */
    double began, planned;
    double planning; /* seconds, for a sheet */
    bool refused;    /* a sheet could not be planned in this motion */
    bool worked;     /* a band has been computed since the last request */

    /* Of the stack that the window has. */
    uint64_t signature;
    Tone tone;
    bool recolor, stack_due;
} Chart;

struct Refiner {
    Backend *backend;
    PlanOptions options;
    PictureFill *fill;
    Request request;
    bool failed; /* the request cannot be drawn, or there is none yet */

    Damping damping;
    Foresight foresight;
    Frame *frame;
    Scene view;   /* the request's still, with the center that the frame has */
    bool stale;   /* the frame is for another field than the request's */
    bool drafted; /* it was made in motion */
    bool settled; /* it is that of `render` */
    bool recolor; /* its colors are not the request's */

    Canvas canvas;
    bool mixed; /* the canvas has samples of other frames */
    Pass pass;
    int pass_level;
    Surface *samples[MAX_SURFACES]; /* of an odd number, the first is the canvas and NULL here */
    int sample_goal, sample_count;

    Atlas atlas;
    Chart chart;
    Course course;
    bool roaming; /* the subject stays the same */
    bool flying;

    bool shown;   /* some picture of this view has been made */
    bool painted; /* at full resolution, and without the canvas */
    bool owed;    /* the samples give a better picture than the last */
    int level;    /* of the first picture of the last view */

    double began;  /* when work on that picture did */
    double spent;  /* seconds, on the canvas */
    double rate;   /* seconds to iterate a sample; 0 while unknown */
    double finish; /* seconds to color a pixel */
};

/* estimates.c */

bool refiner_has_points(const Refiner *refiner);
int64_t refiner_pixels(const Refiner *refiner);
int refiner_samples_wanted(const Refiner *refiner);

/* Whether that many surfaces fit in memory. */
bool refiner_can_keep(const Refiner *refiner, int samples);

/* The share of the pixels that step_paint would compute, 1 or 1/2; 0 where it does not apply. */
double refiner_paint_share(const Refiner *refiner);

/* Whether the request is the canvas moved by whole pixels, and by how many. */
bool refiner_find_pan(const Refiner *refiner, Point *pan);

/* A coarser level would be done no sooner. */
int refiner_coarsest(const Refiner *refiner);

/* The level of the canvas to compute next. */
int refiner_next_level(const Refiner *refiner);

bool refiner_level_fits(const Refiner *refiner, int level);

/* A band takes as long as its slowest sample: one that is too small only leaves lanes idle. */
double refiner_least_band(const Refiner *refiner);

Cost refiner_cost(const Refiner *refiner);
bool refiner_flies(const Refiner *refiner);

/* The next sheet. */
Order refiner_order(const Refiner *refiner);

/* steps.c */

/* `picture` is NULL at first, and whatever a step leaves there is the caller's. */
typedef bool Step(Refiner *refiner, Picture **picture, Control *control, Error *error);

Step step_draft;  /* makes a frame for a view in motion */
Step step_settle; /* makes the frame of `render` */
Step step_level;  /* computes a band of a level of the canvas */
Step step_redo;   /* computes a band of a full canvas of draft samples anew */
Step step_sample; /* computes a band of one more sample of each pixel */
Step step_color;  /* makes a picture of what has been computed */
Step step_paint;  /* makes a picture in one go, of a frame that the next will replace */
Step step_whole;  /* the same with more samples than can be kept */

void refiner_drop_samples(Refiner *refiner);

/* chart.c */

Step step_shelve; /* gives up the canvas, for a flight */
Step step_order;  /* plans a sheet */
Step step_sheet;  /* computes a band of it */
Step step_stack;  /* makes a picture of sheets alone */

/* Moves the canvas to the atlas, if it is of the request's subject. */
void chart_shelve(Refiner *refiner);
void chart_drop(Refiner *refiner);

/* Gives a picture of the view the sheets that go with it, unless the window has them. */
bool chart_attach(Refiner *refiner, Picture *picture, Error *error);
