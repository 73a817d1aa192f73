#include "explorer/notice.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void notify(Explorer *explorer, NoticeKind kind, const char *format, ...)
{
    if (kind == NOTICE_ASIDE && !explorer->controls)
        return;
    Notice *notice = &explorer->notice;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
    notice->kind = kind;
    notice->until = explorer->now + fmin(1.5 + (double)strlen(notice->text) / 16, 12);
    explorer->echoes = ECHOES;
}

bool report(Explorer *explorer, bool ok, const Error *error)
{
    if (!ok)
        notify(explorer, NOTICE_ERROR, "%s", error->message);
    return ok;
}
