#version 430
// The point methods: the twin of points/points.c. An invocation makes one mark and draws it into
// `counts`; a last pass stores those as samples.
// variants: SOURCE=0|1|3 DOUBLE=0
// variants: SOURCE=2 DOUBLE=1 DEGREE=3 JULIA=0|1

#include "plan.glsl"
#include "random.glsl"

#define MARKS_LISTED 0
#define MARKS_CHAOS 1
#define MARKS_CLOUD 2

const int MARK_UNIT = 256;
const uint CHAOS_MEMORY = 32u;

layout(local_size_x = 64) in;
layout(std430, binding = 0) buffer Counts { int counts[]; };

uniform uvec2 batch; // the first mark, and how many
uniform ivec2 region_size;
uniform ivec2 origin; // of sample (0, 0), in the units of marks
uniform int radius;
uniform uint seed;

// The first and the last sample within a mark's bounding box.
ivec4 span_of(ivec2 from, ivec2 run)
{
    int pitch = region.z * MARK_UNIT;
    ivec2 low = from - origin + min(run, 0) - radius, high = from - origin + max(run, 0) + radius;
    ivec2 last = (max(high, -1) + pitch) / pitch - 1;
    return ivec4((max(low, 0) + pitch - 1) / pitch, min(last, region_size - 1));
}

int whole_dot(ivec2 a, ivec2 b)
{
    return a.x * b.x + a.y * b.y;
}

bool covers(ivec2 run, ivec2 at)
{
    int along = whole_dot(at, run), length = whole_dot(run, run);
    if (along <= 0 || along >= length) {
        ivec2 gap = along <= 0 ? at : at - run;
        return whole_dot(gap, gap) <= radius * radius;
    }
    uint across = uint(abs(at.x * run.y - at.y * run.x));
    uvec2 left, right; // 64 bits each
    umulExtended(across, across, left.y, left.x);
    umulExtended(uint(radius * radius), uint(length), right.y, right.x);
    return left.y < right.y || (left.y == right.y && left.x <= right.x);
}

void draw(ivec2 from, ivec2 run, int count)
{
    ivec4 span = span_of(from, run);
    for (int j = span.y; j <= span.w; j++)
        for (int i = span.x; i <= span.z; i++)
            if (covers(run, origin - from + ivec2(i, j) * (region.z * MARK_UNIT)))
                atomicMax(counts[j * region_size.x + i], count);
}

#if SOURCE == MARKS_LISTED

layout(std430, binding = 1) readonly buffer Marks { ivec4 marks[]; };

void work(uint slot)
{
    ivec4 mark = marks[slot];
    draw(mark.xy, ivec2(bitfieldExtract(mark.z, 0, 16), mark.z >> 16), mark.w);
}

#elif SOURCE == MARKS_CHAOS

struct Cell {
    ivec2 origin;
    int corner;
};

layout(std430, binding = 1) readonly buffer Cells { Cell cells[]; };
uniform uint cell_count;
uniform ivec2 edges[2];
uniform int chaos_exponent;

// The game forgets its past, so each point is reached by its last moves alone.
void work(uint slot)
{
    uint index = batch.x + slot, corner = 0u;
    uvec2 weights = uvec2(0);
    for (uint move = 0u; move < CHAOS_MEMORY; move++) {
        corner = random_bits(seed, 0u, index + move) % 3u;
        weights = weights >> 1 | uvec2(equal(uvec2(corner), uvec2(0, 1))) << 31;
    }
    Cell cell = cells[index % cell_count];
    ivec2 first, second, below;
    imulExtended(edges[0], ivec2(weights.x >> 1), first, below);
    imulExtended(edges[1], ivec2(weights.y >> 1), second, below);
    int up = max(chaos_exponent, 0);
    ivec2 at = (cell.origin + first + second) >> (up - chaos_exponent);
    if (all(lessThan(abs(at), ivec2(1 << (30 - up)))))
        draw(at << up, ivec2(0), cell.corner < 0 ? int(corner) : cell.corner);
}

#elif SOURCE == MARKS_CLOUD

struct State {
    dvec2 z;
    dvec2 seen; // at the last step that was a power of two: a return to it is a cycle
    bool finished;
};

layout(std430, binding = 1) buffer States { State states[]; };
layout(std430, binding = 2) buffer Tally { uint unfinished, executed; };
uniform ivec2 steps; // of this pass: from, and up to
uniform uvec2 picture_size;

dvec2 power(dvec2 z)
{
    dvec2 result = z;
    for (int bit = findMSB(DEGREE) - 1; bit >= 0; bit--) {
        result = pair_square(result);
        if ((DEGREE >> bit & 1) != 0)
            result = pair_mul(result, z);
    }
    return result;
}

void work(uint slot)
{
    uint index = batch.x + slot;
    uvec2 place, below;
    umulExtended(uvec2(random_bits(seed, 0u, index), random_bits(seed, 1u, index)),
                 picture_size * uint(MARK_UNIT), place, below);
    ivec4 span = span_of(ivec2(place), ivec2(0));
    if (any(greaterThan(span.xy, span.zw)) || (steps.x > 0 && states[slot].finished))
        return;

    dvec2 uv = (dvec2(place) - dvec2(picture_size * uint(MARK_UNIT / 2))) * (1.0lf / MARK_UNIT);
    precise dvec2 point = grid_center + (grid_rest + (uv.x * grid_right + uv.y * grid_down));
    dvec2 c = JULIA != 0 ? plan_c : point, start = JULIA != 0 ? point : plan_start;
    State state = State(start, start, false);
    if (steps.x > 0)
        state = states[slot];

    int n = steps.x;
    bool escaped = false;
    for (; n < steps.y; n++) {
        // As bits, so that infinity and NaN count as escaped whatever the compiler assumes.
        double norm = pair_norm(state.z);
        escaped = (unpackDouble2x32(norm).y & 0x7FF00000u) == 0x7FF00000u || norm > plan_escape;
        state.finished = escaped || n == plan_iterations || (n > 0 && state.z == state.seen);
        if (state.finished)
            break;
        if ((n & (n - 1)) == 0)
            state.seen = state.z;
        state.z = pair_add(power(state.z), c);
    }
    states[slot] = state;
    atomicAdd(executed, uint(n - steps.x));
    if (state.finished)
        draw(ivec2(place), ivec2(0), escaped ? n : plan_iterations);
    else
        atomicAdd(unfinished, 1u);
}

#else

void work(uint slot)
{
    int at = int(batch.x + slot);
    store_sample(ivec2(at % region_size.x, at / region_size.x), Sample(counts[at], 0.0, 0.0, 0.0));
}

#endif

void main()
{
    if (gl_GlobalInvocationID.x < batch.y)
        work(gl_GlobalInvocationID.x);
}
