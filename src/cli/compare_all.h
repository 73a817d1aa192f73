/* `fatou compare --all`: the report on every shader. */
#pragma once

#include "cli/command.h"

bool compare_all(const Invocation *call, Error *error);
