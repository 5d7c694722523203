/* A neural network: a graph of operators with its weights. Shapes here are of one sample, without
 * the batch axis. Any number of threads may share a network while no trainer is stepping it. */
#pragma once

#include "tl-json.h"
#include "tl-shape.h"

typedef struct TlNetwork TlNetwork;

/* Builds a recipe's "layers" with fresh weights. A dense layer without "units" has `n_classes`. */
TlNetwork *tl_network_new_from_layers(const TlShape *input, JsonArray *layers, size_t n_classes,
                                      uint64_t seed, GError **error);
/* A copy with weights of its own, as for a checkpoint. */
TlNetwork *tl_network_copy(const TlNetwork *network);
/* A copy of `front` whose outputs, reshaped, are the input of a copy of `back`. */
TlNetwork *tl_network_chain(const TlNetwork *front, const TlNetwork *back, GError **error);
TlNetwork *tl_network_ref(TlNetwork *network);
void tl_network_unref(TlNetwork *network);

const TlShape *tl_network_input_shape(const TlNetwork *network);
/* The number of logits. With one, there are two classes and class 0 is its negative. */
size_t tl_network_n_outputs(const TlNetwork *network);
size_t tl_network_n_parameters(const TlNetwork *network);
/* False if it holds decision trees: it then only runs forward. */
bool tl_network_has_gradient(const TlNetwork *network);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlNetwork, tl_network_unref)
