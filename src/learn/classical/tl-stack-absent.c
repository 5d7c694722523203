/* The stack in a build without XGBoost. */
#include "tl-stack.h"

TlNetwork *tl_stack_fit(const TlVectors *table, TlBalance balance, uint64_t seed, int32_t n_threads,
                        const TlProgress *progress, GError **error)
{
    return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                        _("training a stack needs XGBoost, which this build of Tracelight lacks; "
                          "a stack that was trained elsewhere still runs"));
}
