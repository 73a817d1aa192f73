/*
 * The standard of truth. A pixel is stable if its exact count is also that of the points
 * STABLE_WITHIN pixels away. At most WRONG_SHARE of the stable pixels may differ from exact
 * arithmetic on the scene's decimals, and none that escapes may be drawn as inside.
 */
#pragma once

#define STABLE_WITHIN 1e-3
#define WRONG_SHARE 1e-3
