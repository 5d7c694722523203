/* Rewrites a network for training and for plain forward passes. */
#pragma once

#include "tl-graph.h"

/* A network with the same weights, in the same memory, in which tl_op_normed_conv and tl_op_attend
 * stand for the runs of nodes that they can take. It cannot be explained or written. */
TlNetwork *tl_network_merge(const TlNetwork *network);
