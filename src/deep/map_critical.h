/* Finding the critical point that a reference orbit passes. */
#pragma once

#include "deep/map_derive.h"
#include "number/scaled.h"

/* Moves z to a zero of f' within `radius` of it, at z's precision. False if it finds none. */
bool map_find_critical(const MapForm *form, mpc_ptr z, mpc_srcptr c, Scaled radius);
