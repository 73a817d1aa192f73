// A sample's color, as src/color/rows.h computes it. Needs log2.glsl, MODE defined as
// params.mode, and LOOKS as whether the field has any: llvmpipe runs every branch that is left.
//
// A pixel is, with all arithmetic precise and the samples in order:
//     sum += linear[shade.index] * shade.light + linear[COLOR_INSIDE] * shade.cover
//     srgb_encoding[int(clamp(sum * (1 / samples) + 0.5, 0, 65535))]

const int COLOR_RAMP = 4096, COLOR_INSIDE = 4096, COLOR_CYCLE = 4097, COLOR_OUTSIDE = 4098;
const int COLOR_HUES = 4100, COLOR_COARSER = 4, COLOR_TABLE = 5124;
const int SHADE_LOG = 0, SHADE_PERIODIC = 1, SHADE_FLAT = 2, SHADE_BASINS = 3, SHADE_POSITION = 4;
const int SHADE_SETTLED = 5, SHADE_INDEXED = 6;
const int RANGES_MAX = 512;

layout(std140, binding = 0) uniform ShadeParams {
    int mode;
    int low_count;
    float low_fraction;
    float inverse_spread;
    float rate;
    float smoothness;
    uint phase;
    uint advance;
    int classes;
    int class_size;
    float outline;
    float relief;
    float light_x;
    float light_y;
    int lit;
    int speed;
    float fade;
    float shadow;
    int looks;
    float look_middle;
    float look_gain;
    int inner;
    int middle_count;
    float middle_fraction;
    float inverse_width;
    float late_rate;
    uint turning;
    int looks_inside;
    vec4 anchors[64];
    ivec2 shows;
    int range_count;
    ivec4 ranges[RANGES_MAX]; // from, first, entries, width
} params;

struct Shade {
    int index;
    float light;
    float cover;
};

// base/field.h's look_in.
float look_in(float fraction)
{
    return fract(fraction * 512.0);
}

float shade_excess(float fraction)
{
    precise float excess = (look_in(fraction) - params.look_middle) * params.look_gain;
    return LOOKS != 0 && params.looks != 0 ? excess : 0.0;
}

float shade_lateness(int count, float fraction)
{
    precise float x = (float(count - params.middle_count) + (fraction - params.middle_fraction)) *
        params.inverse_width + shade_excess(fraction);
    precise float lateness = params.looks_inside != 0 ? 2.0 * look_in(fraction) - 1.0 : x / (1.0 + abs(x));
    return lateness;
}

bool shade_is_inner(int count, float fraction)
{
    return LOOKS != 0 && params.inner != 0 && count < 0 && fraction > 0.0;
}

float shade_doublings(int count, float fraction)
{
    precise float x = (float(count - params.low_count) +
        (fraction * params.smoothness - params.low_fraction)) * params.inverse_spread;
    precise float doublings = log2_float(1.0 + max(x, 0.0)) + clamp(x, -16.0, 0.0) * 1.442695;
    if (LOOKS != 0)
        doublings += shade_excess(fraction);
    return doublings;
}

float shade_fade(int count, float fraction)
{
    precise float fade = clamp(shade_doublings(count, fraction) * params.fade, 0.0, 0.999);
    return fade;
}

int shade_by_position(vec2 point)
{
    precise float entries = clamp(point.x * 498.0 + point.y * 942.0, -1e9, 1e9) + 1365.5;
    int index = (int(entries) + int(params.phase >> 20)) & (COLOR_RAMP - 1);
    float least = 3e38;
    for (int k = 0; k < params.classes; k++) {
        precise vec2 gap = point - params.anchors[k].xy;
        precise float norm = gap.x * gap.x + gap.y * gap.y;
        if ((k == 0 || norm < least) && !(norm > params.anchors[k].z)) {
            least = norm;
            index = int(params.anchors[k].w);
        }
    }
    return index;
}

bool shade_escaped(vec2 point)
{
    return MODE == SHADE_SETTLED && point.x > 1e37;
}

int hue_index(int entry)
{
    return COLOR_HUES + (entry & (COLOR_RAMP - 1)) / COLOR_COARSER;
}

// scene/ranges.h's.
int ranges_entry(int number)
{
    if (params.range_count == 0)
        return number;
    int at = 0;
    for (int stride = RANGES_MAX / 2; stride > 0; stride /= 2)
        at += at + stride < params.range_count && params.ranges[at + stride].x <= number ? stride : 0;
    ivec4 range = params.ranges[at];
    uint beyond = number > range.x ? uint(number) - uint(range.x) : 0u;
    return range.y + int(beyond / uint(range.w) % uint(range.z));
}

int shade_indexed(int count, vec2 detail)
{
    bool inside = count < 0, shown = (inside ? params.shows.y : params.shows.x) != 0;
    float given = inside ? detail.y : detail.x;
    float value = shown ? min(given > -1e9 ? given : -1e9, 1e9) : 0.0;
    uint entry = uint(ranges_entry(shown ? int(floor(value)) : count));
    precise float entries = (value - floor(value)) * params.rate + 0.5;
    int index = (int((entry * params.advance + params.phase) >> 20) + int(entries)) & (COLOR_RAMP - 1);
    return inside && !shown ? COLOR_INSIDE : index;
}

int shade_index(int count, float fraction, vec2 detail)
{
    if (MODE == SHADE_INDEXED && !shade_is_inner(count, fraction))
        return shade_indexed(count, detail);
    if (MODE == SHADE_POSITION && params.speed == 0)
        return count >= 0 ? COLOR_OUTSIDE : shade_by_position(detail);
    if (shade_is_inner(count, fraction))
        return hue_index(int(fraction * 512.0) * (COLOR_RAMP / 512) + int(params.phase >> 20));
    if (count < 0)
        return count == -2 ? COLOR_CYCLE : COLOR_INSIDE;
    if (MODE == SHADE_SETTLED && !shade_escaped(detail)) {
        precise float entries = (shade_lateness(count, fraction) + 1.0) * params.late_rate;
        return hue_index(shade_by_position(detail) + int(uint(count) * params.turning >> 20) + int(entries));
    }
    if (MODE == SHADE_LOG || MODE == SHADE_SETTLED) {
        precise float entries = shade_doublings(count, fraction) * params.rate;
        return (int(entries) + int(params.phase >> 20)) & (COLOR_RAMP - 1);
    }
    if (MODE == SHADE_PERIODIC) {
        precise float entries = fraction * params.smoothness * params.rate;
        return (int((uint(count) * params.advance + params.phase) >> 20) + int(entries)) &
            (COLOR_RAMP - 1);
    }
    if (MODE == SHADE_BASINS) {
        precise float entries = shade_fade(count, fraction) * float(params.class_size);
        return int(detail.x) * params.class_size + int(entries);
    }
    return MODE == SHADE_POSITION ? shade_by_position(detail) : COLOR_OUTSIDE;
}

// `detail` is the field's (a, b).
Shade shade(int count, float fraction, vec2 detail)
{
    precise float light = 1.0, cover = 0.0;
    if (shade_is_inner(count, fraction)) {
        light = look_in(fraction) * look_in(fraction);
        cover = 1.0 - light;
    } else if (count >= 0 && params.speed != 0) {
        precise float level = MODE == SHADE_SETTLED ? 0.72 - 0.45 * shade_lateness(count, fraction)
                                                    : 1.0 - params.shadow * shade_fade(count, fraction);
        light = shade_escaped(detail) ? 1.0 : level * level * level;
    } else if (count >= 0 && params.outline + params.relief > 0.0) {
        precise float gap = sqrt(detail.x * detail.x + detail.y * detail.y);
        precise float facing = (detail.x * params.light_x + detail.y * params.light_y) / (gap + 1e-30);
        precise float level = 1.0 + params.relief * (0.36 * facing - 0.16);
        cover = params.outline * (1.0 - clamp(gap, 0.0, 1.0));
        light = level * level * (1.0 - cover);
    }
    return Shade(shade_index(count, fraction, detail), light, cover);
}
