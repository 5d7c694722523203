/* Explains one logit of a network for one input. */
#pragma once

#include "tl-method.h"
#include "tl-network.h"

/* Holds its scratch memory: use it on one thread at a time. */
typedef struct TlExplainer TlExplainer;

/* How finely a method sees. */
typedef struct {
    TlShape shape; /* of `values`: the input's, or for a CAM the explained layer's own grid */
    /* For each axis of the input, how many of its elements one value stands for: 1 at full
     * resolution, the whole axis where the method cannot tell them apart. */
    int64_t cell[TL_MAX_RANK];
    /* Likewise, how many bear on one value. For a CAM this is the layer's receptive field, which is
     * wider than its cell: anything within it may be the cause. */
    int64_t field[TL_MAX_RANK];
} TlResolution;

/* Valid until the explainer's next run. */
typedef struct {
    const float *logits;
    const float *values; /* not rescaled */
    /* In the input's shape, with the same sum: each coarse value is shared evenly among the
     * elements at its true place. The same as `values` at full resolution. */
    const float *spread;
    double logit;    /* the one explained */
    double absorbed; /* LRP: the logit less the summed relevance, taken by biases; else NaN */
} TlRelevance;

/* Fails with TL_ERROR_MISMATCH, saying why, if the method does not apply to the network. */
TlExplainer *tl_explainer_new(TlNetwork *network, const TlMethod *method, GError **error);
void tl_explainer_free(TlExplainer *explainer);

const TlResolution *tl_explainer_resolution(const TlExplainer *explainer);
/* A network with one output has classes 0 and 1. */
TlRelevance tl_explainer_run(TlExplainer *explainer, const float *input, size_t class_index);

/* The layers that a CAM can explain, first to last. The last is the default. */
GStrv tl_explainer_layers(const TlNetwork *network);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlExplainer, tl_explainer_free)
