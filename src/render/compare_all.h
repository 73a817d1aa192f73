/* A fixed set of small scenes that takes a driver through every shader. */
#pragma once

#include "backend/backend.h"

typedef struct ShaderCase {
    const char *shader, *variant;
    Precision precision;
    const char *settings[20]; /* names and values, ended by NULL */
} ShaderCase;

/* Ends with a case without a shader. */
extern const ShaderCase shader_cases[];

typedef enum CaseVerdict { CASE_AGREES, CASE_DIFFERS, CASE_FAILED, CASE_LEFT_OUT } CaseVerdict;

extern const char *const case_verdict_names[];

typedef struct CaseResult {
    CaseVerdict verdict;
    int64_t checked, differing;
    int color_difference;
    Error error; /* of one that failed */
} CaseResult;

/* The caller frees the scene, also after a failure. */
bool shader_case_scene(const ShaderCase *shader_case, Scene *scene, Error *error);

/* Compares as compare.h does. A case in doubles is left out where they are emulated. */
CaseResult shader_case_run(const ShaderCase *shader_case, Backend *gpu, Backend *reference);
