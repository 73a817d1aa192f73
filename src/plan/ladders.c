#include "plan/ladders.h"

enum { LONGEST = 4 };

typedef struct Ladders {
    Precision with_doubles[LONGEST + 1], floats_only[LONGEST + 1];
} Ladders;

const Precision *ladder_of(Kernel kernel, bool floats_only)
{
    static const Ladders table[] = {
        [KERNEL_POWER] = {{PRECISION_F32, PRECISION_F64, PRECISION_DEEP},
                          {PRECISION_F32, PRECISION_DELTA32, PRECISION_DEEP32}},

        [KERNEL_NEWTON] = {{PRECISION_F32, PRECISION_F64, PRECISION_DEEP},
                           {PRECISION_F32, PRECISION_DELTA32, PRECISION_DEEP32}},

        [KERNEL_FORMULA] = {{PRECISION_F32, PRECISION_F64, PRECISION_DEEP, PRECISION_WIDE},
                            {PRECISION_F32, PRECISION_DEEP32, PRECISION_WIDE32}},

        [KERNEL_POINTS] = {{PRECISION_F64}, {PRECISION_F64}},
    };
    return floats_only ? table[kernel].floats_only : table[kernel].with_doubles;
}
