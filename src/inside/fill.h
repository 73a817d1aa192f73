/*
 * What the samples without a count show, for a plan that studies the inside. It is found on the
 * processor for every back end, once that has drawn the rest.
 */
#pragma once

#include "base/control.h"
#include "plan/plan.h"

/*
 * Gives those of the region's field their Detail, or for a picture their look: a hue in place of
 * the fraction, and a level of light. Where no cycle is found both stay 0.
 */
void inside_fill(const Plan *plan, const Region *region, const Field *field,
                 const Control *control);
