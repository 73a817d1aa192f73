#include "gpu/cards.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gpu/device.h"

const char *const card_kind_names[] = {"discrete", "hardware", "integrated", "software", NULL};
const char *const doubles_names[] = {"fast", "slow", "emulated", NULL};

/* Lists of whole words between bars: product names, and the chips that Mesa adds to them. */
static const char SOFTWARE[] = "llvmpipe|softpipe|SwiftShader|Basic Render";

/* At least a quarter of the speed of floats. */
static const char FAST_DOUBLES[] = "P100|GP100|V100|V100S|GV100|TITAN V|A30|A100|A800|H100|H200|"
                                   "H800|GH200|B200|GB200|Tesla K20c|Tesla K20m|Tesla K40c|"
                                   "Tesla K40m|Tesla K80|Radeon VII|Pro VII|vega20|arcturus|"
                                   "aldebaran|mi100|mi200|W8100|W9100|S9150|S9170";

/* Intel's Gen11, Gen12 and Arc A; and Mesa's drivers for older Radeons and for Arm systems. */
static const char EMULATED_DOUBLES[] =
    "ICL|EHL|JSL|TGL|RKL|ADL|RPL|DG1|SG1|DG2|ATS-M|Iris(R) Xe|UHD Graphics 710|UHD Graphics 730|"
    "UHD Graphics 750|UHD Graphics 770|A310|A350M|A370M|A380|A550M|A580|A730M|A750|A770|A770M|"
    "CEDAR|REDWOOD|JUNIPER|PALM|SUMO|SUMO2|BARTS|TURKS|CAICOS|Apple|Adreno|Mali";

static const char INTEL_DISCRETE[] = "DG1|SG1|DG2|ATS-M|BMG|A310|A380|A580|A750|A770|B570|B580";

/* AMD names most of the graphics in its processors just "Radeon Graphics". */
static const char INTEGRATED[] =
    "Intel|Tegra|Apple|Adreno|Mali|Radeon Graphics|Radeon(TM) Graphics|kaveri|kabini|mullins|"
    "carrizo|stoney|raven|raven2|renoir|vangogh|yellow_carp|rembrandt|raphael_mendocino|phoenix|"
    "phoenix2|gfx1103_r1|gfx1103_r2|gfx1150|gfx1151|gfx1152|gfx1153";

/* Chips that tell a card from a processor where the product's name is not known to the driver. */
static const char AMD_DISCRETE[] = "navi10|navi14|navi21|navi22|navi23|navi24|navi31|navi32|navi33|"
                                   "gfx1100|gfx1101|gfx1102|gfx1200|gfx1201";

static const char DISCRETE[] = "NVIDIA|GeForce|Quadro|Tesla|NVK|AMD|Radeon";

static bool has_word(const char *name, const char *word, size_t length)
{
    for (const char *at = name; *at; at++)
        if (strncasecmp(at, word, length) == 0 && !isalnum((unsigned char)at[length]) &&
            (at == name || !isalnum((unsigned char)at[-1])))
            return true;
    return false;
}

static bool has_any(const char *name, const char *list)
{
    while (*list) {
        const size_t length = strcspn(list, "|");
        if (has_word(name, list, length))
            return true;
        list += length + (list[length] == '|');
    }
    return false;
}

static CardKind kind_of(const char *name)
{
    if (has_any(name, SOFTWARE))
        return CARD_SOFTWARE;
    if (has_any(name, INTEL_DISCRETE) || has_any(name, AMD_DISCRETE))
        return CARD_DISCRETE;
    if (has_any(name, INTEGRATED))
        return CARD_INTEGRATED;
    /* nouveau gives only the chip, such as NV162. */
    return has_any(name, DISCRETE) || strncmp(name, "NV", 2) == 0 ? CARD_DISCRETE : CARD_UNKNOWN;
}

Card card_named(const char *renderer)
{
    Card card = {.kind = kind_of(renderer), .doubles = DOUBLES_SLOW};
    snprintf(card.name, sizeof card.name, "%s", renderer);
    if (card.kind == CARD_SOFTWARE || has_any(renderer, FAST_DOUBLES))
        card.doubles = DOUBLES_FAST;
    else if (has_any(renderer, EMULATED_DOUBLES))
        card.doubles = DOUBLES_EMULATED;
    return card;
}

/* Word by word, so that "iris xe" finds "Iris(R) Xe". */
static bool has_parts(const char *name, const char *parts)
{
    char part[sizeof(Card){0}.name + 1];
    while (*(parts += strspn(parts, " "))) {
        const size_t length = strcspn(parts, " ");
        snprintf(part, sizeof part, "%.*s", (int)length, parts);
        if (!strcasestr(name, part))
            return false;
        parts += length;
    }
    return true;
}

bool card_find(const Card *cards, int count, const char *wanted, int *index, Error *error)
{
    /* Longer numbers are parts of names, such as 3060. */
    const size_t digits = strspn(wanted, "0123456789");
    const bool by_number = digits > 0 && digits <= 2 && !wanted[digits];
    for (*index = 0; *index < count; ++*index)
        if (by_number ? strtol(wanted, NULL, 10) == *index : has_parts(cards[*index].name, wanted))
            return true;
    Buffer list = {0};
    for (int k = 0; k < count; k++)
        buffer_printf(&list, "\n  %d  %s", k, cards[k].name);
    error_set(error, ERROR_INPUT, "there is no device '%s'; give a number or part of a name:%s",
              excerpt(wanted).text, count > 0 ? list.text : " none");
    buffer_free(&list);
    return false;
}

const char *gpu_driver(Backend *backend)
{
    Error unused;
    const GLubyte *version = gpu_enter((Gpu *)backend, &unused) ? glGetString(GL_VERSION) : NULL;
    return version ? (const char *)version : "unknown";
}
