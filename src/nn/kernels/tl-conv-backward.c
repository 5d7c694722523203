/* Carries gradient or relevance from a stack's output to its weights and its input. */
#include "tl-conv-private.h"

#include <string.h>

static TlConvFlow begin_block(const TlConvStack *stack, TlConvScratch *scratch,
                              const TlConvState *state, int32_t b, bool reaches_input)
{
    const TlConvBlock *block = &stack->blocks[b];
    TlConvFlow flow = {
        .input = b > 0 ? state->pooled[b - 1] : state->input,
        .pooled = state->pooled[b],
        .winners = state->winners[b],
        .out_signal = scratch->signals[b + 1],
        .band = scratch->workers[0].band,
        .unsummed = scratch->unsummed,
    };
    if (b == 0 && !block->is_direct) {
        tl_conv_map_import(&block->in, state->input, tl_conv_image(&scratch->input, &block->in));
        flow.input = scratch->input;
    }
    if (reaches_input) {
        flow.in_signal = tl_conv_image(&scratch->signals[b], &block->in);
        memset(flow.in_signal, 0, block->in.size * sizeof(float));
    }
    return flow;
}

/* Carries a gradient if `rules` is NULL. Returns the relevance that the biases take. */
static double carry_back(const TlConvStack *stack, TlConvScratch *scratch, const TlConvState *state,
                         const TlConvRule *rules, const float *output_signal, float *gradient,
                         float *input_signal)
{
    const uint32_t mode = tl_denormals_flush();
    const TlConvMap *out = &stack->blocks[stack->n_blocks - 1].out;
    tl_conv_map_import(out, output_signal, tl_conv_image(&scratch->signals[stack->n_blocks], out));
    double absorbed = 0;
    for (int32_t b = stack->n_blocks - 1; b >= 0; b--) {
        const TlConvBlock *block = &stack->blocks[b];
        TlConvFlow flow = begin_block(stack, scratch, state, b, b > 0 || input_signal != NULL);
        flow.rule = rules != NULL ? &rules[b] : NULL;
        flow.gradient = gradient != NULL ? gradient + block->gradient_start : NULL;
        absorbed += block->is_direct ? block->out_kernels->direct_backward(block, &flow)
                                     : block->common_kernels->sparse_backward(block, &flow);
    }
    if (input_signal != NULL)
        tl_conv_map_export(&stack->blocks[0].in, scratch->signals[0], input_signal);
    tl_denormals_restore(mode);
    return absorbed;
}

double tl_conv_stack_relevance(const TlConvStack *stack, TlConvScratch *scratch,
                               const TlConvState *state, const TlConvRule *rules,
                               const float *output_relevance, float *input_relevance)
{
    return carry_back(stack, scratch, state, rules, output_relevance, NULL, input_relevance);
}

void tl_conv_stack_backward(const TlConvStack *stack, TlConvScratch *scratch,
                            const TlConvState *state, const float *output_gradient, float *gradient,
                            float *input_gradient)
{
    if (gradient != NULL)
        memset(gradient, 0, stack->gradient_size * sizeof *gradient);
    carry_back(stack, scratch, state, NULL, output_gradient, gradient, input_gradient);
}

size_t tl_conv_stack_gradient_size(const TlConvStack *stack)
{
    return stack->gradient_size;
}

/* Adds up the same 8 floats of each sample's gradient. */
static void sum_eight(const float *const *gradients, size_t n, size_t at, float sums[restrict 8])
{
    memset(sums, 0, 8 * sizeof *sums);
    for (size_t sample = 0; sample < n; sample++)
        for (size_t i = 0; i < 8; i++)
            sums[i] += gradients[sample][at + i];
}

void tl_conv_stack_sum_gradients(const TlConvStack *stack, int32_t block,
                                 const float *const *gradients, size_t n, float *weight_gradient,
                                 float *bias_gradient)
{
    const TlConvBlock *self = &stack->blocks[block];
    const size_t n_in = self->in.channels, n_out = self->out.channels;
    const size_t n_weights = n_out * TL_CONV_TAPS * n_in;
    const uint32_t mode = tl_denormals_flush();
    for (size_t at = 0; at < n_weights; at += 8) {
        float sums[8];
        sum_eight(gradients, n, self->gradient_start + at, sums);
        /* With one input channel the two layouts are the same. */
        const size_t out = at / n_in / TL_CONV_TAPS, tap = at / n_in % TL_CONV_TAPS;
        float *to = weight_gradient + (out * n_in + at % n_in) * TL_CONV_TAPS + tap;
        for (size_t i = 0; i < 8; i++)
            to[n_in == 1 ? i : i * TL_CONV_TAPS] = sums[i];
    }
    for (size_t out = 0; bias_gradient != NULL && out < n_out; out += 8)
        sum_eight(gradients, n, self->gradient_start + n_weights + out, bias_gradient + out);
    tl_denormals_restore(mode);
}
