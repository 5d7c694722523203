/* Asks the processor which vector instructions it has. */
#include "tl-cpu.h"

bool tl_isa_is_supported(TlIsa isa)
{
#ifdef __x86_64__
    if (isa == TL_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == TL_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
#endif
    return isa == TL_ISA_PORTABLE;
}

const char *tl_isa_name(TlIsa isa)
{
    static const char *const names[TL_N_ISAS] = {"portable", "avx2", "avx512"};
    return names[isa];
}

TlIsa tl_isa_best(void)
{
    const char *limit = g_getenv("TRACELIGHT_ISA");
    TlIsa best = TL_ISA_PORTABLE;
    for (TlIsa isa = TL_ISA_PORTABLE; isa < TL_N_ISAS && tl_isa_is_supported(isa); isa++) {
        best = isa;
        if (g_strcmp0(limit, tl_isa_name(isa)) == 0)
            break;
    }
    return best;
}
