/* Principal components, and the choice among them by chi-square. Neither looks at weights. */
#pragma once

#include "tl-network.h"
#include "tl-vectors.h"

/* The eigenvectors take time by the cube of this. */
#define TL_MAX_PCA_COLUMNS 2500

/* y = weights x + bias, with a row of weights for each component. */
typedef struct {
    size_t n_inputs;
    size_t n_components;
    float *weights;
    float *bias;
} TlProjection;

/* The fewest components that hold more than the share `variance`, largest first and each with its
 * largest weight positive. There is at least one, and otherwise none without variance. */
TlProjection *tl_pca_fit(const TlVectors *table, double variance, GCancellable *cancellable,
                         GError **error);
void tl_projection_free(TlProjection *projection);
TlVectors *tl_projection_apply(const TlProjection *projection, const TlVectors *table);

/* For each column, scaled to 0..1, the chi-square of its sums by class against even shares. */
double *tl_chi_square_scores(const TlVectors *table);
/* Keeps the `count` components that score highest, in their order. */
void tl_projection_keep_best(TlProjection *projection, const double *scores, size_t count);

/* A network that flattens `input` and projects it; with NULL, one that only flattens. */
TlNetwork *tl_projection_to_network(const TlProjection *projection, const TlShape *input,
                                    GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlProjection, tl_projection_free)
