/* The memory of one sample or batch, and its passes forward and back through a plan. */
#pragma once

#include "tl-plan.h"

typedef struct TlPass TlPass;

TlPass *tl_pass_new(TlPlan *plan);
/* With a plan of its own. */
TlPass *tl_pass_new_alone(TlNetwork *network, const TlPlanOptions *options);
void tl_pass_free(TlPass *pass);

/* NULL for a value that the plan does not keep. */
float *tl_pass_data(const TlPass *pass, int32_t value);
float *tl_pass_gradient(const TlPass *pass, int32_t value);
/* The weight gradients of a fused step, for tl_fusion_sum_gradients(). */
const float *tl_pass_fused_gradient(const TlPass *pass, int32_t step);

/* One sample. `input` must stay as it is until the backward passes are done. */
void tl_pass_forward(TlPass *pass, int32_t worker, const float *input);
/* A batch. The caller has filled in the values from before the first node. */
void tl_pass_forward_batch(TlPass *pass, size_t n_samples, uint64_t dropout_seed);

/* Before each backward pass: clear, then set the gradient (or relevance) of the outputs. */
void tl_pass_clear_gradients(TlPass *pass);
/* Carries gradients back or, if the plan has rules, relevance. */
void tl_pass_backward(TlPass *pass, int32_t worker);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPass, tl_pass_free)
