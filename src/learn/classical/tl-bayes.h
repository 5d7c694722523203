/* Gaussian naive Bayes. */
#pragma once

#include "tl-network.h"
#include "tl-vectors.h"

/* A network from a row to each class's log likelihood and prior, less their mean over the classes.
 * It equals scikit-learn's GaussianNB with sample weights. Every class must have a row. */
TlNetwork *tl_bayes_fit(const TlVectors *table, GError **error);
