/* Carries gradient or relevance from a stack's output to its weights and its input. */
#include "tl-conv-private.h"

#include <string.h>

static void begin_pass(const TlConvStack *stack, TlConvScratch *scratch, const TlConvState *state,
                       const float *output_signal)
{
    const TlConvMap *in = &stack->blocks[0].in, *out = &stack->blocks[stack->n_blocks - 1].out;
    tl_conv_map_import(in, state->input, tl_conv_image(&scratch->input, in));
    tl_conv_map_import(out, output_signal, tl_conv_image(&scratch->signals[stack->n_blocks], out));
}

static TlConvFlow begin_block(const TlConvStack *stack, TlConvScratch *scratch,
                              const TlConvState *state, int32_t b, bool reaches_input)
{
    TlConvFlow flow = {
        .input = b > 0 ? state->pooled[b - 1] : scratch->input,
        .pooled = state->pooled[b],
        .winners = state->winners[b],
        .out_signal = scratch->signals[b + 1],
    };
    if (reaches_input) {
        const TlConvMap *in = &stack->blocks[b].in;
        flow.in_signal = tl_conv_image(&scratch->signals[b], in);
        memset(flow.in_signal, 0, in->size * sizeof(float));
    }
    return flow;
}

size_t tl_conv_stack_gradient_size(const TlConvStack *stack)
{
    return stack->gradient_size;
}

void tl_conv_stack_backward(const TlConvStack *stack, TlConvScratch *scratch,
                            const TlConvState *state, const float *output_gradient, float *gradient,
                            float *input_gradient)
{
    const uint32_t mode = tl_denormals_flush();
    begin_pass(stack, scratch, state, output_gradient);
    if (gradient != NULL)
        memset(gradient, 0, stack->gradient_size * sizeof *gradient);
    for (int32_t b = stack->n_blocks - 1; b >= 0; b--) {
        const TlConvBlock *block = &stack->blocks[b];
        TlConvFlow flow = begin_block(stack, scratch, state, b, b > 0 || input_gradient != NULL);
        flow.gradient = gradient != NULL ? gradient + block->gradient_start : NULL;
        if (block->is_direct && flow.gradient != NULL) {
            block->out_kernels->direct_gradient(block, &flow);
            flow.gradient = NULL;
        }
        if (flow.gradient != NULL || flow.in_signal != NULL)
            block->in_kernels->spread_gradient(block, &flow, scratch->winners);
    }
    if (input_gradient != NULL)
        tl_conv_map_export(&stack->blocks[0].in, scratch->signals[0], input_gradient);
    tl_denormals_restore(mode);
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

double tl_conv_stack_relevance(const TlConvStack *stack, TlConvScratch *scratch,
                               const TlConvState *state, const TlConvRule *rules,
                               const float *output_relevance, float *input_relevance)
{
    const uint32_t mode = tl_denormals_flush();
    begin_pass(stack, scratch, state, output_relevance);
    double absorbed = 0;
    for (int32_t b = stack->n_blocks - 1; b >= 0; b--) {
        const TlConvBlock *block = &stack->blocks[b];
        const TlConvFlow flow = begin_block(stack, scratch, state, b, true);
        absorbed += block->in_kernels->spread_relevance(block, &flow, &rules[b], scratch->winners);
    }
    tl_conv_map_export(&stack->blocks[0].in, scratch->signals[0], input_relevance);
    tl_denormals_restore(mode);
    return absorbed;
}
