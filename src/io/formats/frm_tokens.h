/* The words of a formula of Fractint's. A line break stands for a comma. */
#pragma once

#include "base/error.h"

enum { FRM_MAX_LENGTH = 20000, FRM_MAX_NAME = 32 };

typedef enum FrmKind { FRM_END, FRM_NUMBER, FRM_NAME, FRM_SIGN } FrmKind;

typedef struct FrmToken {
    FrmKind kind;
    char text[FRM_MAX_NAME + 1]; /* of a name, in lower case, or of a sign */
    double number;
} FrmToken;

/* A list to free, which ends in several FRM_END, so that one may look ahead. NULL on an error. */
FrmToken *frm_tokens(const char *text, Error *error);
