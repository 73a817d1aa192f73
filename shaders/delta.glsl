// What is particular to single floats in deep_power.comp: samples begin where their cell's series
// leaves them (deep/cells.h), and a plain step reads one texel and may be fused.

#define PATCH_TERMS 12

TABLE(6, cells); // n, at, exponent; then the terms, two to a texel

uniform ivec2 cell_size, cell_counts;
uniform vec2 cell_shift; // from a pixel's corner to its sample
uniform vec2 cell_right, cell_down;
uniform float cell_pixel;

// PLAIN_RUN. Given a constant, AMD's compiler unrolls the loop whole, and spills a mask for each exit.
uniform int plain_run;

void add_term(inout vec2 value, inout vec2 change, vec2 t, uvec2 term)
{
    change = pair_mul(change, t) + value;
    value = pair_mul(value, t) + uintBitsToFloat(term);
}

void add_terms(inout vec2 value, inout vec2 change, vec2 t, inout int index)
{
    uvec4 texel = table_entry(cells, index--);
    add_term(value, change, t, texel.zw);
    add_term(value, change, t, texel.xy);
}

// cells_place.
void enter_cell(inout State s, ivec2 ij)
{
    ivec2 pixel = sample_pixel(ij);
    ivec2 cell = min(max(pixel, 0) / cell_size, cell_counts - 1);
    vec2 uv = vec2(pixel - cell * cell_size) + (cell_shift + sample_shift(ij) - 0.5 * vec2(cell_size));
    vec2 t = uv.x * cell_right + uv.y * cell_down, value = vec2(0), change = vec2(0);
    int index = (cell.y * cell_counts.x + cell.x + 1) * (1 + PATCH_TERMS / 2) - 1;
    REPEAT(6, add_terms(value, change, t, index);)

    ivec3 head = ivec3(table_entry(cells, index));
    s.n = head.x;
    s.at = head.y;
    s.delta = scaled_make(value, head.z);
#if SLOPES
    s.slope = scaled_make(change * cell_pixel, head.z);
#endif
}

// a b + c
vec2 mul_add(vec2 a, vec2 b, vec2 c)
{
    return fma(a.xx, b, fma(vec2(-a.y, a.y), b.yx, c));
}

// Whether a plain step comes next, and whether it stays on the orbit. A texel holds Z; a bias that
// forces a rebase at the orbit's end; and the least |z|^2 and |delta|^2 that a plain step is for.
bool look(int at, vec2 delta, float mark, out vec2 base, out vec2 z, out bool stays)
{
    vec4 point = uintBitsToFloat(table_entry(plain_points, at));
    base = point.xy;
    z = base + delta;
    float norm = fma(z.x, z.x, z.y * z.y);
    float size = fma(delta.x, delta.x, fma(delta.y, delta.y, point.z));
    stays = norm > size * REBASE_FACTOR;
    return all(bvec3(norm < near_escape, delta.x != mark, min(norm, size) >= point.w));
}

// Takes up to PLAIN_RUN steps, and returns how many.
int run_plain(inout State s)
{
    vec2 delta = scaled_to_number(s.delta), dc = scaled_to_number(s.dc);
    float mark = scaled_to_number(s.mark).x;
#if SLOPES
    vec2 slope = scaled_to_number(s.slope), dpixel = scaled_to_number(DPIXEL);
#endif
    vec2 base, z;
    bool stays, goes = look(s.at, delta, mark, base, z, stays);
    int taken = 0;
    // Marks, and the last steps before the limit, are left to run_scaled: that saves a test a step.
    if (goes && s.n <= LIMIT(s) - PLAIN_RUN && s.moves < s.due) {
        do {
            GATHER_AT(s, z, dc);
            delta = mix(z, delta, bvec2(stays));
#if SQUARE
            delta = mul_add(fma(base, vec2(stays), z), delta, dc);
#else
            delta = difference(stays ? base : vec2(0), delta, z) + dc;
#endif
#if SLOPES
            slope = mul_add(lesser_power(z) * float(degree), slope, dpixel);
#endif
            s.at = (stays ? s.at : 0) + 1;
        } while (all(bvec2(look(s.at, delta, mark, base, z, stays), ++taken < plain_run)));
    }
    s.delta = scaled_choose(taken > 0, scaled_make(delta, 0), s.delta);
#if SLOPES
    s.slope = scaled_choose(taken > 0, scaled_make(slope, 0), s.slope);
#endif
    s.n += taken;
    s.moves += uint(taken);
    return taken;
}
