#include "render/tally.h"

#include <math.h>
#include <pthread.h>

#include "color/srgb.h"

const Thrift thrift_of_stills = {.rough = 12, .very_rough = 256, .tolerance = 7, .most_spots = 4};
const Thrift thrift_of_films = {
    .rough = 4, .very_rough = 24, .tolerance = 4, .most_spots = TALLY_MOST_SPOTS};

static float linear_levels[256];
static float slopes[256]; /* squared: levels for each unit of light, at the light (k / 255)^2 */

static void build_tables(void)
{
    for (int k = 0; k < 256; k++) {
        const double low = k * k / 65025.0, high = (k + 1) * (k + 1) / 65025.0;
        const double slope = 255 * (srgb_from_linear(high) - srgb_from_linear(low)) / (high - low);
        linear_levels[k] = (float)srgb_to_linear(k / 255.0);
        slopes[k] = (float)(slope * slope);
    }
}

static void need_tables(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, build_tables);
}

static inline uint8_t greater(uint8_t a, uint8_t b)
{
    return a > b ? a : b;
}

static inline uint8_t bend(uint8_t before, uint8_t at, uint8_t after)
{
    const uint8_t mean = (uint8_t)((before + after + 1) >> 1);
    return (uint8_t)(greater(mean, at) - (mean < at ? mean : at));
}

void tally_roughness(const uint8_t *above, const uint8_t *row, const uint8_t *below, int width,
                     uint8_t *roughness)
{
    enum { RUN = 256 };
    uint8_t bends[4 * RUN] = {0};
    need_tables();
    for (int x = 0; x < width; x += RUN) {
        const int length = width - x < RUN ? width - x : RUN;
        const uint8_t *up = above + 4 * x, *at = row + 4 * x, *down = below + 4 * x;
        for (int k = 0; k < 4 * length; k++)
            bends[k] = greater(
                greater(bend(at[k - 4], at[k], at[k + 4]), bend(up[k], at[k], down[k])),
                greater(bend(up[k - 4], at[k], down[k + 4]), bend(up[k + 4], at[k], down[k - 4])));
        for (int k = 0; k < length; k++)
            roughness[x + k] = greater(greater(bends[4 * k], bends[4 * k + 1]),
                                       greater(bends[4 * k + 2], bends[4 * k + 3]));
    }
}

int tally_next_rough(const Thrift *thrift, const uint8_t *roughness, int count)
{
    int k = 0;
    while (k < count && roughness[k] < thrift->rough)
        k++;
    return k;
}

static void add_samples(Tally *tally, const uint8_t *rgba, int count)
{
    typedef float Color __attribute__((vector_size(16)));
    Color sum = {0}, squares = {0};
    for (int k = 0; k < count; k++, rgba += 4) {
        const Color light = {linear_levels[rgba[0]], linear_levels[rgba[1]],
                             linear_levels[rgba[2]]};
        sum += light;
        squares += light * light;
    }
    for (int part = 0; part < 4; part++) {
        tally->sum[part] += sum[part];
        tally->squares[part] += squares[part];
    }
}

Tally tally_begin(const Thrift *thrift, int x, int y, const uint8_t rgba[4], int roughness)
{
    need_tables();
    Tally tally = {.x = x, .y = y, .wanted = roughness < thrift->very_rough ? 1 : 2};
    add_samples(&tally, rgba, 1);
    return tally;
}

static float samples_of(int spots)
{
    return (float)(1 + SPOT_SAMPLES * spots);
}

/* Of one sample, in the worst channel, as it moves the mean's level. */
static float variance_of(const Tally *tally)
{
    const float share = 1 / samples_of(tally->spots);
    float most = 0;
    for (int part = 0; part < 3; part++) {
        const float mean = tally->sum[part] * share;
        const float variance =
            (tally->squares[part] * share - mean * mean) * slopes[(int)(255 * sqrtf(mean))];
        most = variance > most ? variance : most;
    }
    return most;
}

void tally_add(const Thrift *thrift, Tally *tally, const uint8_t *rgba)
{
    add_samples(tally, rgba, SPOT_SAMPLES * (tally->wanted - tally->spots));
    tally->spots = tally->wanted;
    const float variance = variance_of(tally);
    while (tally->wanted < thrift->most_spots &&
           variance > thrift->tolerance * thrift->tolerance * samples_of(tally->wanted))
        tally->wanted *= 2;
}

/* Point k of the lattice (k, 83 k) / 128, moved so that those of each round are about centered. */
Spot tally_spot(int x, int y, int index)
{
    static const int points[TALLY_MOST_SPOTS] = {0, 8, 4, 12, 2, 10, 6, 14,
                                                 1, 9, 5, 13, 3, 11, 7, 15};
    const int along = SPOT_UNIT / 128 * points[index];
    return (Spot){x * SPOT_UNIT + (14 + along) % SPOT_UNIT,
                  y * SPOT_UNIT + (14 + 83 * along) % SPOT_UNIT};
}

void tally_mean(const Tally *tally, float linear[3])
{
    const float share = 1 / samples_of(tally->spots);
    for (int part = 0; part < 3; part++)
        linear[part] = tally->sum[part] * share;
}
