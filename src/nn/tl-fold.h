/* Simplifies a network for everything but training. */
#pragma once

#include "tl-graph.h"

/* The same function without dropout, and with batch norms and other scalings by channel folded into
 * a neighbouring convolution or dense layer. Layers keep their names. */
TlNetwork *tl_network_fold(const TlNetwork *network);
