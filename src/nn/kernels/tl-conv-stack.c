/* Lays out a stack's blocks, packs their weights and allocates what the passes work in. */
#include "tl-conv-private.h"
#include "tl-parallel.h"

#define DIRECT_TASK_ROWS 4
#define CACHED_FILTER_FLOATS (80 * 1024)

static TlConvMap map_at(const TlConvShape *shape, int32_t level)
{
    return tl_conv_map((size_t)(shape->height >> level), (size_t)(shape->width >> level),
                       (size_t)shape->channels[level]);
}

bool tl_conv_stack_supports(const TlConvShape *shape)
{
    if (shape->n_blocks < 1 || shape->n_blocks > TL_CONV_MAX_BLOCKS ||
        MIN(shape->height, shape->width) < 1 << shape->n_blocks)
        return false;
    for (int32_t level = 0; level <= shape->n_blocks; level++) {
        const int32_t channels = shape->channels[level];
        if (channels < 1 || (channels % 8 != 0 && (level > 0 || channels > 1)))
            return false;
        /* Offsets into an image, border included, are kept in 32 bits. */
        if (((shape->height >> level) + 5.0) * ((shape->width >> level) + 5.0) * channels >
            INT32_MAX)
            return false;
    }
    return true;
}

static const TlConvKernels *widest_for(const TlConvKernels *const *sets, size_t channels)
{
    while (channels % (*sets)->lanes != 0)
        sets++;
    return *sets;
}

static void plan_tiles(TlConvBlock *block, bool is_last)
{
    /* Only the last block can be asked for the odd row and column that pooling drops. */
    const size_t round_up = is_last ? 3 : 2;
    block->tiles_across = (block->in.width + round_up) / 4;
    block->n_units = (block->in.height + round_up) / 4 * block->tiles_across;
    block->panel = block->out_kernels->max_panel;
    while (block->out.channels % block->panel != 0)
        block->panel /= 2;
    /* One strip's tiles and products stay in the first-level cache. Filters that come from
     * further away than the second are better used on more. */
    const size_t n_floats = block->in.channels * block->out.channels * TL_CONV_POINTS;
    block->task_size = n_floats > CACHED_FILTER_FLOATS ? 3 * TL_CONV_STRIP : TL_CONV_STRIP;
}

static TlConvBlock make_block(const TlConvShape *shape, int32_t index,
                              const TlConvKernels *const *sets)
{
    TlConvBlock block = {.in = map_at(shape, index), .out = map_at(shape, index + 1)};
    const size_t n_in = block.in.channels, n_out = block.out.channels;
    block.unpooled = tl_conv_map(block.in.height, block.in.width, n_out);
    block.out_kernels = widest_for(sets, n_out);
    block.is_direct = n_in == 1;
    if (block.is_direct) {
        block.n_units = block.out.height;
        block.task_size = DIRECT_TASK_ROWS;
    } else {
        block.in_kernels = widest_for(sets, n_in);
        block.common_kernels = widest_for(sets, n_in | n_out);
        plan_tiles(&block, index == shape->n_blocks - 1);
    }
    block.packed = tl_floats_new(n_out * TL_CONV_POINTS * n_in);
    block.filters = tl_floats_new(n_out * (TL_CONV_TAPS * n_in + 1));
    block.bias = block.filters + n_out * TL_CONV_TAPS * n_in;
    return block;
}

TlConvStack *tl_conv_stack_new_with(const TlConvShape *shape, const TlConvKernels *const *sets)
{
    g_assert(tl_conv_stack_supports(shape));
    TlConvStack *stack = g_new0(TlConvStack, 1);
    stack->n_blocks = shape->n_blocks;
    for (int32_t b = 0; b < shape->n_blocks; b++) {
        TlConvBlock *block = &stack->blocks[b];
        *block = make_block(shape, b, sets);
        block->gradient_start = stack->gradient_size;
        stack->gradient_size += block->out.channels * (TL_CONV_TAPS * block->in.channels + 1);
    }
    return stack;
}

TlConvStack *tl_conv_stack_new(const TlConvShape *shape)
{
    static const TlConvKernels *const sets[] = {
#ifdef __x86_64__
        &tl_conv_kernels_avx512,
        &tl_conv_kernels_avx2,
#endif
        &tl_conv_kernels_portable,
    };
    const size_t portable = G_N_ELEMENTS(sets) - 1;
    return tl_conv_stack_new_with(shape, sets + portable - tl_isa_best());
}

void tl_conv_stack_free(TlConvStack *stack)
{
    if (stack == NULL)
        return;
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        tl_floats_free(stack->blocks[b].packed);
        tl_floats_free(stack->blocks[b].filters);
    }
    g_free(stack);
}

void tl_conv_stack_set_weights(TlConvStack *stack, int32_t block, const float *weights,
                               const float *bias)
{
    TlConvBlock *self = &stack->blocks[block];
    const size_t n_in = self->in.channels, n_out = self->out.channels;
    for (size_t out = 0; out < n_out; out++) {
        for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
            for (size_t in = 0; in < n_in; in++)
                self->filters[(out * TL_CONV_TAPS + tap) * n_in + in] =
                    weights[(out * n_in + in) * TL_CONV_TAPS + tap];
        self->filters[n_out * TL_CONV_TAPS * n_in + out] = bias != NULL ? bias[out] : 0;
    }
    if (self->is_direct) {
        for (size_t i = 0; i < n_out * TL_CONV_TAPS; i++)
            self->packed[i % TL_CONV_TAPS * n_out + i / TL_CONV_TAPS] = weights[i];
    } else {
        self->out_kernels->transform_filters(self);
    }
}

TlConvState *tl_conv_state_new(const TlConvStack *stack)
{
    TlConvState *state = g_new0(TlConvState, 1);
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        state->pooled[b] = tl_floats_new(stack->blocks[b].out.size);
        state->winners[b] = g_malloc0(stack->blocks[b].out.size);
    }
    return state;
}

void tl_conv_state_free(TlConvState *state)
{
    if (state == NULL)
        return;
    for (int32_t b = 0; b < TL_CONV_MAX_BLOCKS; b++) {
        tl_floats_free(state->pooled[b]);
        g_free(state->winners[b]);
    }
    g_free(state);
}

static void init_worker(TlConvWorker *worker, const TlConvStack *stack)
{
    size_t band = 0, tiles = 0, products = 0;
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        const TlConvBlock *block = &stack->blocks[b];
        if (block->is_direct) {
            band = (2 * block->task_size + 2) * block->in.stride;
        } else {
            tiles = MAX(tiles, block->task_size * TL_CONV_POINTS * block->in.channels);
            products = MAX(products, block->task_size * TL_CONV_POINTS * block->panel);
        }
    }
    worker->band = tl_floats_new(band);
    worker->tiles = tl_floats_new(tiles);
    worker->products = tl_floats_new(products);
}

TlConvScratch *tl_conv_scratch_new(const TlConvStack *stack, int32_t n_threads)
{
    TlConvScratch *scratch = g_new0(TlConvScratch, 1);
    scratch->n_threads = tl_thread_count(n_threads);
    scratch->workers =
        g_aligned_alloc0(scratch->n_threads, sizeof(TlConvWorker), _Alignof(TlConvWorker));
    for (int32_t i = 0; i < scratch->n_threads; i++)
        init_worker(&scratch->workers[i], stack);
    const TlConvBlock *first = &stack->blocks[0];
    if (first->is_direct)
        scratch->unsummed = tl_floats_new(4 * first->in.stride * first->out_kernels->lanes);
    return scratch;
}

void tl_conv_scratch_free(TlConvScratch *scratch)
{
    if (scratch == NULL)
        return;
    for (int32_t i = 0; i < scratch->n_threads; i++) {
        tl_floats_free(scratch->workers[i].band);
        tl_floats_free(scratch->workers[i].tiles);
        tl_floats_free(scratch->workers[i].products);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(scratch->pooled); i++)
        tl_floats_free(scratch->pooled[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(scratch->signals); i++)
        tl_floats_free(scratch->signals[i]);
    tl_floats_free(scratch->input);
    tl_floats_free(scratch->unpooled);
    g_aligned_free(scratch->workers);
    tl_floats_free(scratch->unsummed);
    g_free(scratch);
}
