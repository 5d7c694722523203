/* The training loop. */
#pragma once

#include "tl-fit.h"

/* Steps the fit's network over `samples`, pass after pass. If the fit has validation samples, it
 * ends with the weights of the pass that did best on them. */
bool tl_passes_run(TlFit *fit, const TlTask *task, const GArray *samples, uint64_t seed,
                   const TlWatch *watch, GError **error);
