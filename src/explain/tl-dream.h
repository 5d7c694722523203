/* DeepDream: the input that a network takes most for a class, found by gradient ascent. */
#pragma once

#include "tl-network.h"

#define TL_DREAM_STEPS 30

typedef struct {
    size_t n_seeds; /* how many ascents are averaged; 0 for 16 */
    uint64_t seed;
    int32_t n_threads; /* 0 for all; does not change the result */
} TlDreamOptions;

/* The mean of ascents on the class's logit, each of TL_DREAM_STEPS steps of length 1 from noise of
 * deviation 0.1. Every second ascent starts from the negative of the one before, so with an even
 * number the noise itself cancels. The image has the input's shape and is released with g_free().
 * A network with one output has classes 0 and 1. `options` may be NULL. Fails with
 * TL_ERROR_MISMATCH if the network has no gradient. */
float *tl_dream(TlNetwork *network, size_t class_index, const TlDreamOptions *options,
                const TlProgress *progress, GError **error);
