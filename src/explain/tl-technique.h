/* What an explanation method implements, and what the explainer gives it to work with. */
#pragma once

#include "tl-explainer.h"
#include "tl-pass.h"

typedef struct {
    /* Makes `pass` and `state`, and coarsens `resolution` if the method does not see elements. */
    bool (*prepare)(TlExplainer *explainer, GError **error);
    /* After a forward pass of `input`: sets `values`, and `spread` if that differs. */
    void (*run)(TlExplainer *explainer, const float *input, TlRelevance *relevance);
    GDestroyNotify free_state;
} TlTechnique;

struct TlExplainer {
    TlNetwork *network; /* folded */
    TlMethod method;
    TlResolution resolution;
    TlPass *pass;
    void *state;
    size_t input_size;
    float *map; /* input_size floats for the result */
    float *logits;
    /* The score explained is this output times this sign. */
    size_t output;
    float sign;
};

extern const TlTechnique tl_technique_cam, tl_technique_lrp, tl_technique_integrated_gradients,
    tl_technique_occlusion;

/* The score after the latest forward pass. */
float tl_explainer_score(const TlExplainer *explainer);
/* Carries `amount` of gradient or relevance back from the score. */
void tl_explainer_backward(TlExplainer *explainer, float amount);
