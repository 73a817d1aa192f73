/* What to draw: a value with no device or window in it. options.h lists its options. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "number/decimal.h"

enum {
    SCENE_VERSION = 2, /* 1 differs only in the defaults of scene/versions.c */
    SCENE_MAX_SIDE = 1000000,
    SCENE_MAX_SAMPLES = 1024,
    SAMPLES_AUTO = -1,
    SCENE_MAX_ITERATIONS = 2100000000, /* leaves a kernel room to overshoot in an int32_t */
};

typedef enum Fractal {
    FRACTAL_MANDELBROT,
    FRACTAL_JULIA,
    FRACTAL_NEWTON,
    FRACTAL_SIERPINSKI,
    FRACTAL_WALK,
} Fractal;

typedef enum Method {
    METHOD_ESCAPE,
    METHOD_DISTANCE,
    METHOD_FINAL,
    METHOD_SENSITIVITY,
    METHOD_INVERSE,
    METHOD_CLOUD,
} Method;

typedef enum Finder {
    FINDER_AUTO, /* Newton's for the fractal newton, and else none */
    FINDER_NEWTON,
    FINDER_HALLEY,
    FINDER_HOUSEHOLDER,
    FINDER_SCHROEDER,
    FINDER_SECANT,
} Finder;

/* What gives an orbit of mandelbrot or julia a count. */
typedef enum EndingRule { ENDS_AUTO, ENDS_ESCAPE, ENDS_ARRIVAL } EndingRule;

typedef enum ColorStyle {
    STYLE_AUTO,   /* basins where orbits arrive, else smooth */
    STYLE_SMOOTH, /* by the continuous count */
    STYLE_BANDS,  /* one color a count */
    STYLE_TWO_TONE,
    STYLE_BASINS,  /* a hue for each root or attractor, shaded by speed */
    STYLE_INDEXED, /* numbered colors, by the count or by variables of the function */
    STYLE_HISTOGRAM,
    STYLE_STRIPES, /* from here on, styles that watch the orbit */
    STYLE_TRIANGLE,
    STYLE_TRAP,
    STYLE_ANGLE,
    STYLE_DECOMPOSITION,
} ColorStyle;

typedef enum TrapShape { TRAP_CROSS, TRAP_POINT, TRAP_LINE, TRAP_CIRCLE } TrapShape;

typedef enum Interior {
    INTERIOR_FLAT,
    INTERIOR_PERIOD,
    INTERIOR_MULTIPLIER,
    INTERIOR_DISTANCE,
    INTERIOR_TRAP,
} Interior;

typedef enum Repeat { REPEAT_LOOP, REPEAT_PING_PONG, REPEAT_ONCE } Repeat;

/* Each member is the option of the same name, with - for _, unless it says otherwise. */
typedef struct Scene {
    Fractal fractal;
    Method method;
    EndingRule ending;
    Finder finder;
    char *function; /* NULL: the fractal's own; read it through scene_function */
    DecimalComplex c;
    DecimalComplex start;   /* z0 in the parameter plane */
    char *start_formula;    /* or NULL: `start` as an expression in c; the number is then 0 */
    char *set;              /* values of the function's parameters: see scene/function.h */
    int64_t critical;       /* from 1; 0: auto */
    bool start_is_critical; /* no option: a plan made start_formula, in the c before any `plane` */
    DecimalComplex omega;
    double tolerance;   /* 0: auto */
    int64_t iterations; /* 0: auto */
    double bailout;     /* 0: auto */
    int64_t points;     /* of a point method, or steps of a walk; 0: auto */
    int64_t seed;       /* fits 32 bits */

    /* The view; scene/view.h turns it into a grid. `bounds` sets center, radius and aspect. */
    DecimalComplex center;
    Decimal radius;
    double aspect;        /* the view's width over its height; 0: auto, for square pixels */
    double rotate;        /* degrees that the view turns anticlockwise in the plane */
    double stretch;       /* 1: none */
    double stretch_angle; /* degrees */
    bool flip;            /* the imaginary axis points down */
    int width, height;    /* `size` */
    int samples;          /* or SAMPLES_AUTO */

    ColorStyle coloring;
    Interior interior;
    int64_t stripes; /* 0: auto */
    double memory;   /* 0: auto */
    TrapShape trap;
    DecimalComplex trap_at;
    double trap_size;
    double trap_angle;    /* degrees */
    char *palette;        /* a built-in name or a list of stops, as in palette.h; NULL: auto */
    char *ranges;         /* of coloring indexed, as in ranges.h; NULL: none */
    bool stepped;         /* each stop's color holds until the next stop */
    bool dither;          /* of pictures with 8 bits a channel */
    double color_period;  /* iterations a turn of the palette; 0: auto, which follows the view */
    double color_density; /* multiplies the rate at which colors change; 1 by default */
    double color_offset;  /* in turns of the palette */
    uint32_t inside;      /* 0xRRGGBB */
    double relief;        /* strength of relief shading, 0 to 1 */
    double light;         /* degrees anticlockwise from the right that relief is lit from */

    /* Motion; scene/motion.h gives the still scene at any time. */
    char *path;                 /* of c, or of omega for Newton, as in path.h; NULL: none */
    char *moves;                /* what else the path moves, by name; NULL: auto */
    char *keyframes;            /* scenes to pass through, checked by motion_new; NULL: none */
    Decimal zoom_to;            /* the radius at the end; zero: no zoom */
    DecimalComplex zoom_center; /* the center at the end; read it through scene_zoom_center */
    double cycle;               /* turns of the palette in one duration */
    double duration;            /* seconds */
    Repeat repeat;
    double time; /* seconds: the moment that a still shows */

    uint64_t given; /* a bit for each option that scene_set has set; the others follow `fractal` */
} Scene;

/* The default scene. Every Scene is initialized once, by this or by scene_clone, and freed. */
void scene_init(Scene *scene);
void scene_clone(Scene *uninitialized, const Scene *from);
void scene_copy(Scene *to, const Scene *from);
void scene_free(Scene *scene);
bool scene_equal(const Scene *a, const Scene *b);

/* Sets one option from text. A refusal names the option and value, and changes nothing. */
bool scene_set(Scene *scene, const char *name, const char *value, Error *error);

/* The text of one option, which scene_set reads back exactly, to free; NULL for no such option. */
char *scene_get(const Scene *scene, const char *name);
bool scene_given(const Scene *scene, const char *name);

/* Refuses, with the reason, options that make no sense together. */
bool scene_check(const Scene *scene, Error *error);

/* Whether `ending` is auto and means arrival, provided that the function has an attractor. */
bool scene_may_arrive(const Scene *scene);

/* Whether `start` is auto and means a critical point; and whether it would if it were not given. */
bool scene_seeks_start(const Scene *scene);
bool scene_could_seek_start(const Scene *scene);

/* Resets the view to the one that shows the whole fractal. */
void scene_home(Scene *scene);

static inline bool is_point_scene(const Scene *scene)
{
    return scene->fractal == FRACTAL_SIERPINSKI || scene->fractal == FRACTAL_WALK ||
           scene->method == METHOD_INVERSE || scene->method == METHOD_CLOUD;
}

/* Whether each sample is the start of a search for a root. */
static inline bool scene_finds_roots(const Scene *scene)
{
    return scene->fractal == FRACTAL_NEWTON ||
           (scene->fractal == FRACTAL_JULIA && scene->finder != FINDER_AUTO);
}

static inline bool scene_is_newton(const Scene *scene)
{
    return scene_finds_roots(scene) && scene->finder <= FINDER_NEWTON;
}

const char *scene_function(const Scene *scene);
const DecimalComplex *scene_zoom_center(const Scene *scene);

/* The scene as a .fatou file, for the caller to free. io/load.h reads it back. */
char *scene_to_text(const Scene *scene);
