/* Telling the user. */
#pragma once

#include "explorer/state.h"

/* Shows a line for a few seconds. */
void notify(Explorer *explorer, NoticeKind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Shows the error unless `ok`, which it returns. */
bool report(Explorer *explorer, bool ok, const Error *error);
