/* Rewrites a network for training and for plain forward passes. */
#pragma once

#include "tl-graph.h"

/* A network with the same weights, in the same memory, in which tl_op_normed_conv stands for each
 * run of nodes that it can take. */
TlNetwork *tl_network_merge(const TlNetwork *network);
