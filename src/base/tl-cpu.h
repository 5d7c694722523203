/* Chooses the instruction set that vector kernels run with. */
#pragma once

#include "tl-base.h"

typedef enum {
    TL_ISA_PORTABLE,
    TL_ISA_AVX2,
    TL_ISA_AVX512,
    TL_N_ISAS,
} TlIsa;

/* In a file compiled once for each instruction set: `name` with that set's suffix. */
#define TL_ISA_NAME(name) G_PASTE(G_PASTE(name, _), TL_ISA_SUFFIX)

bool tl_isa_is_supported(TlIsa isa);
const char *tl_isa_name(TlIsa isa);

/* The widest supported set, or a narrower one named by TRACELIGHT_ISA. Read at each call. */
TlIsa tl_isa_best(void);
