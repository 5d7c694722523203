/* Writes a fitted model as a graph. After a failure every step does nothing, and the end tells. */
#pragma once

#include "tl-graph.h"

typedef struct {
    TlNetwork *network;
    GError *error;
} TlWiring;

TlWiring tl_wiring_begin(const TlShape *input);
/* The same for an input of `width` numbers. */
TlWiring tl_wiring_begin_vector(size_t width);
TlNetwork *tl_wiring_end(TlWiring *wiring, int32_t output, GError **error);

/* Each returns the new value. */
int32_t tl_wire(TlWiring *wiring, TlNode node);
int32_t tl_wire_constant(TlWiring *wiring, TlShape shape, const float *data);
/* `weights` has a row for each unit; `bias` may be NULL. */
int32_t tl_wire_dense(TlWiring *wiring, const char *name, int32_t input, size_t n_units,
                      const float *weights, const float *bias);
/* linear x + square x² + bias, of the network's input. `square` has `n_units` rows, or one for all.
 */
int32_t tl_wire_quadratic(TlWiring *wiring, const char *name, size_t n_units, const float *linear,
                          const float *bias, size_t n_square_rows, const float *square);
