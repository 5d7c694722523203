/* Independent component analysis by extended Picard-O (Ablin, Cardoso and Gramfort, 2018). */
#pragma once

#include "tl-base.h"

/* sources = unmixing x channels, and channels = mixing x sources plus whatever lay outside the
 * principal components that were kept. On the fitted samples the sources are uncorrelated and of
 * variance 1. The strongest comes first, and the largest weight of each map is positive. */
typedef struct {
    size_t n_channels;
    size_t n_components;
    double *mixing;   /* channels x components: a column is a component's map */
    double *unmixing; /* components x channels */
    double *shares;   /* of the channels' total variance */
    int32_t n_iterations;
    bool converged;
} TlIca;

/* Zeroed, for a caller that has a decomposition stored. */
TlIca *tl_ica_new(size_t n_channels, size_t n_components);
void tl_ica_free(TlIca *ica);

/* `rows` are finite. There are as many components as the rows have rank, and at most
 * `max_components` unless that is 0. Fails with TL_ERROR_MISMATCH if every row is constant. */
TlIca *tl_ica_fit(const double *rows, size_t n_channels, size_t n_samples, size_t max_components,
                  uint64_t seed, const TlProgress *progress, GError **error);

/* Writes n_components rows of `n_samples`. */
void tl_ica_sources(const TlIca *ica, const double *rows, size_t n_samples, double *sources);
/* Writes the channels x channels matrix that takes out the components flagged in `removed`. */
void tl_ica_removal(const TlIca *ica, const bool *removed, double *matrix);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlIca, tl_ica_free)
