/* Fits a recipe's "reduction", and its "classifier" or its layers behind that, as one network. */
#pragma once

#include "tl-fit.h"

/* Whether the recipe has either section. */
bool tl_classical_applies(const TlRecipe *recipe);

/* Gives the fit its network, from `samples` alone. Its input statistics must be fitted already. */
bool tl_classical_fit(TlFit *fit, const TlTask *task, const GArray *samples, uint64_t seed,
                      const TlWatch *watch, GError **error);
