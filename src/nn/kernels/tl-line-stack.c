/* Lays out a line stack's blocks, packs their weights and runs them in turn. */
#include "tl-line-stack.h"

#include "tl-cpu.h"
#include "tl-denormals.h"
#include "tl-line-kernels.h"

#define TAPS TL_LINE_TAPS

struct TlLineStack {
    TlLineShape shape;
    TlLineBlock blocks[TL_LINE_MAX_BLOCKS];
    size_t places; /* in a state: the tile that won each channel's global pool */
    size_t state_size, gradient_size;
    size_t map_size; /* of any block's input or unpooled output; scratch holds three */
};

bool tl_line_stack_supports(const TlLineShape *shape)
{
    int32_t length = shape->length;
    for (int32_t level = 0; level <= shape->n_blocks && level <= TL_LINE_MAX_BLOCKS; level++) {
        const int32_t channels = shape->channels[level];
        const bool rounds_up = level == shape->n_blocks && shape->ends_globally;
        if (level > 0)
            length = (length - (TAPS - 1) + rounds_up) / 2;
        if (length < 1 || channels < 1 || (channels % 8 != 0 && (level > 0 || channels > 1)))
            return false;
    }
    return shape->n_blocks >= 1 && shape->n_blocks <= TL_LINE_MAX_BLOCKS;
}

static const TlLineKernels *widest_for(size_t channels)
{
    static const TlLineKernels *const sets[] = {
        &tl_line_kernels_portable,
#ifdef __x86_64__
        &tl_line_kernels_avx2,
        &tl_line_kernels_avx512,
#endif
    };
    size_t isa = tl_isa_best();
    while (isa > 0 && channels % sets[isa]->lanes != 0)
        isa--;
    return sets[isa];
}

/* On a cache line. */
static size_t reserve(size_t *used, size_t count)
{
    const size_t offset = *used;
    *used += (count + 15) / 16 * 16;
    return offset;
}

/* With room for the last group of tiles, of the block that writes it and of one that reads it. */
static size_t map_size(size_t length, size_t channels)
{
    return ((length + (size_t)2 * TL_LINE_GROUP + TAPS) * channels + 15) / 16 * 16;
}

static TlLineBlock make_block(TlLineStack *stack, int32_t index, size_t length, size_t input)
{
    const size_t n_in = stack->shape.channels[index], n_out = stack->shape.channels[index + 1];
    const bool is_global = stack->shape.ends_globally && index == stack->shape.n_blocks - 1;
    TlLineBlock block = {n_in, n_out, length - (TAPS - 1), .input = input};
    block.n_tiles = (block.n_positions + 1) / 2;
    block.n_pooled = is_global ? block.n_tiles : block.n_positions / 2;
    block.in_kernels = widest_for(n_in);
    block.out_kernels = widest_for(n_out);
    block.common_kernels = widest_for(n_in | n_out);
    const size_t widest = block.out_kernels->max_panel;
    block.panel = n_out % widest == 0 ? widest : block.out_kernels->lanes;
    block.filters = tl_floats_new(tl_line_n_weights(&block) + n_out);
    block.packed = tl_floats_new(n_out * TL_LINE_POINTS * n_in);
    block.pooled = reserve(&stack->state_size, map_size(block.n_tiles, n_out));
    block.winners = reserve(&stack->state_size, map_size(block.n_tiles, n_out) / sizeof(float));
    block.gradient = reserve(&stack->gradient_size, tl_line_n_weights(&block) + n_out);
    stack->map_size = MAX(stack->map_size, map_size(length, MAX(n_in, n_out)));
    return block;
}

TlLineStack *tl_line_stack_new(const TlLineShape *shape)
{
    g_assert(tl_line_stack_supports(shape));
    TlLineStack *stack = g_new0(TlLineStack, 1);
    stack->shape = *shape;
    size_t length = shape->length;
    size_t input = reserve(&stack->state_size, map_size(length, shape->channels[0]));
    for (int32_t b = 0; b < shape->n_blocks; b++) {
        stack->blocks[b] = make_block(stack, b, length, input);
        length = stack->blocks[b].n_pooled;
        input = stack->blocks[b].pooled;
    }
    stack->places = reserve(&stack->state_size, shape->channels[shape->n_blocks]);
    return stack;
}

void tl_line_stack_free(TlLineStack *stack)
{
    for (int32_t b = 0; stack != NULL && b < stack->shape.n_blocks; b++) {
        tl_floats_free(stack->blocks[b].filters);
        tl_floats_free(stack->blocks[b].packed);
    }
    g_free(stack);
}

/* `to` is `columns` x `rows`. */
static void transpose(const float *restrict from, size_t rows, size_t columns, float *restrict to)
{
    if (rows == 1) {
        memcpy(to, from, columns * sizeof(float));
        return;
    }
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            to[column * rows + row] = from[row * columns + column];
}

void tl_line_stack_set_weights(TlLineStack *stack, int32_t block, const float *weights,
                               const float *bias)
{
    const TlLineBlock *self = &stack->blocks[block];
    const size_t n_in = self->n_in, panel = self->panel;
    for (size_t out = 0; out < self->n_out; out++) {
        const float *taps = weights + out * n_in * TAPS;
        transpose(taps, n_in, TAPS, self->filters + out * n_in * TAPS);
        self->filters[tl_line_n_weights(self) + out] = bias != NULL ? bias[out] : 0;
        float *points = self->packed + (out - out % panel) * n_in * TL_LINE_POINTS + out % panel;
        for (size_t in = 0; in < n_in; in++, taps += TAPS, points += TL_LINE_POINTS * panel) {
            points[0] = taps[0];
            points[panel] = (taps[0] + taps[2] + taps[1]) / 2;
            points[2 * panel] = (taps[0] + taps[2] - taps[1]) / 2;
            points[3 * panel] = taps[2];
        }
    }
    if (n_in == 1)
        transpose(weights, self->n_out, TAPS, self->packed);
}

size_t tl_line_stack_state_size(const TlLineStack *stack)
{
    return stack->state_size;
}

size_t tl_line_stack_scratch_size(const TlLineStack *stack)
{
    return 3 * stack->map_size;
}

size_t tl_line_stack_gradient_size(const TlLineStack *stack)
{
    return stack->gradient_size;
}

void tl_line_stack_forward(const TlLineStack *stack, float *state, float *scratch,
                           const float *input, float *output, float *activation)
{
    const TlLineBlock *last = &stack->blocks[stack->shape.n_blocks - 1];
    float *unpooled = scratch, *tiles = scratch + stack->map_size;
    const uint32_t mode = tl_denormals_flush();
    transpose(input, stack->blocks->n_in, stack->shape.length, state + stack->blocks->input);
    for (const TlLineBlock *block = stack->blocks; block <= last; block++) {
        const TlLineTarget target = {state + block->pooled, (uint8_t *)(state + block->winners),
                                     block == last && activation != NULL ? unpooled : NULL};
        if (block->n_in == 1) {
            block->out_kernels->convolve_direct(block, state + block->input, &target);
        } else {
            block->in_kernels->transform(block, state + block->input, tiles);
            block->out_kernels->convolve_tiles(block, tiles, &target);
        }
    }
    if (stack->shape.ends_globally)
        last->out_kernels->find_greatest(last, state + last->pooled, output, state + stack->places);
    else
        transpose(state + last->pooled, last->n_pooled, last->n_out, output);
    if (activation != NULL)
        transpose(unpooled, last->n_positions, last->n_out, activation);
    tl_denormals_restore(mode);
}

static void spread_output_gradient(const TlLineStack *stack, const float *state,
                                   const float *output_gradient, float *above)
{
    const TlLineBlock *last = &stack->blocks[stack->shape.n_blocks - 1];
    if (!stack->shape.ends_globally) {
        transpose(output_gradient, last->n_out, last->n_pooled, above);
        return;
    }
    memset(above, 0, last->n_pooled * last->n_out * sizeof(float));
    for (size_t out = 0; out < last->n_out; out++)
        above[(size_t)state[stack->places + out] * last->n_out + out] = output_gradient[out];
}

void tl_line_stack_backward(const TlLineStack *stack, const float *state, float *scratch,
                            const float *output_gradient, float *gradient, float *input_gradient)
{
    float *above = scratch, *below = scratch + stack->map_size;
    const uint32_t mode = tl_denormals_flush();
    if (gradient != NULL)
        memset(gradient, 0, stack->gradient_size * sizeof(float));
    spread_output_gradient(stack, state, output_gradient, above);
    for (int32_t b = stack->shape.n_blocks - 1; b >= 0; b--) {
        const TlLineBlock *block = &stack->blocks[b];
        memset(below, 0, (block->n_positions + TAPS) * block->n_in * sizeof(float));
        const TlLineFlow flow = {
            .input = state + block->input,
            .pooled = state + block->pooled,
            .winners = (const uint8_t *)(state + block->winners),
            .above = above,
            .gradient = gradient != NULL ? gradient + block->gradient : NULL,
            .below = b > 0 || input_gradient != NULL ? below : NULL,
        };
        if (block->n_in == 1)
            block->out_kernels->direct_backward(block, &flow);
        else
            block->common_kernels->sparse_backward(block, &flow);
        float *spent = above;
        above = below;
        below = spent;
    }
    const size_t length = stack->shape.length, n_in = stack->blocks->n_in;
    for (size_t in = 0; input_gradient != NULL && in < n_in; in++)
        for (size_t i = 0; i < length; i++)
            input_gradient[in * length + i] += above[i * n_in + in];
    tl_denormals_restore(mode);
}

void tl_line_stack_sum_gradients(const TlLineStack *stack, int32_t block,
                                 const float *const *gradients, size_t n, float *weight_gradient,
                                 float *bias_gradient)
{
    const TlLineBlock *self = &stack->blocks[block];
    const size_t n_weights = tl_line_n_weights(self), size = TAPS * self->n_in;
    g_autofree float *sums = g_new0(float, n_weights + self->n_out);
    for (size_t sample = 0; sample < n; sample++)
        self->out_kernels->add(sums, gradients[sample] + self->gradient, n_weights + self->n_out);
    for (size_t out = 0; out < self->n_out; out++)
        transpose(sums + out * size, TAPS, self->n_in, weight_gradient + out * size);
    if (bias_gradient != NULL)
        memcpy(bias_gradient, sums + n_weights, self->n_out * sizeof(float));
}
