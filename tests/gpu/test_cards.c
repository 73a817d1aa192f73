/* What is made of the names that drivers give. */
#include "base/memory.h"
#include "gpu/cards.h"
#include "support/check.h"

static const Card known[] = {
    {"NVIDIA GeForce RTX 3060 Laptop GPU/PCIe/SSE2", CARD_DISCRETE, DOUBLES_SLOW},
    {"Mesa Intel(R) Iris(R) Xe Graphics (TGL GT2)", CARD_INTEGRATED, DOUBLES_EMULATED},
    {"NVIDIA A100-SXM4-40GB/PCIe/SSE2", CARD_DISCRETE, DOUBLES_FAST},
    {"NVIDIA RTX A1000/PCIe/SSE2", CARD_DISCRETE, DOUBLES_SLOW},
    {"Quadro P1000/PCIe/SSE2", CARD_DISCRETE, DOUBLES_SLOW},
    {"NV162", CARD_DISCRETE, DOUBLES_SLOW},
    {"AMD Radeon VII (vega20, LLVM 15.0.6, DRM 3.49)", CARD_DISCRETE, DOUBLES_FAST},
    {"AMD Radeon RX 6800 (radeonsi, navi21, LLVM 15.0.6)", CARD_DISCRETE, DOUBLES_SLOW},
    {"AMD Radeon Graphics (radeonsi, navi31, LLVM 15.0.6)", CARD_DISCRETE, DOUBLES_SLOW},
    {"AMD Radeon 780M (radeonsi, phoenix, LLVM 19.1.7)", CARD_INTEGRATED, DOUBLES_SLOW},
    {"Mesa Intel(R) Arc(tm) A770M Graphics (DG2)", CARD_DISCRETE, DOUBLES_EMULATED},
    {"Mesa Intel(R) Graphics (ADL-N)", CARD_INTEGRATED, DOUBLES_EMULATED},
    {"Mesa Intel(R) Arc(tm) Graphics (MTL)", CARD_INTEGRATED, DOUBLES_SLOW},
    {"Mesa Intel(R) HD Graphics 530 (SKL GT2)", CARD_INTEGRATED, DOUBLES_SLOW},
    {"D3D12 (Intel(R) Iris(R) Xe Graphics)", CARD_INTEGRATED, DOUBLES_EMULATED},
    {"virgl", CARD_UNKNOWN, DOUBLES_SLOW},
    {"zink (llvmpipe (LLVM 15.0.6, 256 bits))", CARD_SOFTWARE, DOUBLES_FAST},
};

static void cards_are_known_by_name(UNUSED_STATE)
{
    for (int k = 0; k < COUNT_OF(known); k++) {
        const Card card = card_named(known[k].name);
        if (card.kind != known[k].kind || card.doubles != known[k].doubles)
            fail_msg("%s: %s, with %s doubles", card.name, card_kind_names[card.kind],
                     doubles_names[card.doubles]);
    }
}

static int found(const char *wanted)
{
    Error error;
    int index;
    assert_ok(card_find(known, COUNT_OF(known), wanted, &index, &error), &error);
    return index;
}

static void a_card_is_found_by_number_or_words(UNUSED_STATE)
{
    assert_int_equal(found("1"), 1);
    assert_int_equal(found("10"), 10);
    assert_int_equal(found("6800"), 7);
    assert_int_equal(found("iris xe"), 1);
    assert_int_equal(found("radeon"), 6);
    Error error;
    int index;
    assert_refused(card_find(known, 2, "2", &index, &error), &error, "1  Mesa Intel");
    assert_refused(card_find(known, 2, "%s%n", &index, &error), &error, "no device '%s%n'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cards_are_known_by_name),
        cmocka_unit_test(a_card_is_found_by_number_or_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
