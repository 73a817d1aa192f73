/* When deep zoom may use pairs of floats in place of doubles. docs/gpu.md gives the reasons. */
#pragma once

#include "plan/plan.h"

/*
 * For a deep plan whose tables are built. Turns an automatic choice into PRECISION_DEEP32 where the
 * device prefers floats and they are accurate enough; refuses a named one that they cannot hold.
 */
bool deep32_settle(Plan *plan, const PlanOptions *options, Error *error);
