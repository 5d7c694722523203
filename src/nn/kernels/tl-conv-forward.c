/* Cuts the forward pass into tasks and runs them on one thread or several. */
#include "tl-conv-private.h"
#include "tl-parallel.h"

#define SPINS_BEFORE_YIELD 20000

typedef struct {
    const TlConvStack *stack;
    TlConvScratch *scratch;
    const float *inputs[TL_CONV_MAX_BLOCKS]; /* plain for a direct block */
    TlConvTarget targets[TL_CONV_MAX_BLOCKS];
    atomic_size_t n_done[TL_CONV_MAX_BLOCKS];
} Pass;

static void run_task(const Pass *pass, int32_t b, size_t task, const TlConvWorker *worker)
{
    const TlConvBlock *block = &pass->stack->blocks[b];
    const size_t first = task * block->task_size;
    const size_t count = MIN(block->task_size, block->n_units - first);
    if (block->is_direct) {
        tl_conv_map_import_band(&block->in, pass->inputs[b], 2 * first, 2 * count, worker->band);
        block->out_kernels->convolve_direct(block, worker->band, first, count, &pass->targets[b]);
    } else {
        block->in_kernels->transform_tiles(block, pass->inputs[b], first, count, worker->tiles);
        block->out_kernels->convolve_tiles(block, worker->tiles, first, count, worker->products,
                                           &pass->targets[b]);
    }
}

/* A worker starts on its own share of the rows, whose inputs it has just written and still has in
 * cache, and then helps with the others'. So no block waits for a thread that has yet to wake. */
static void run_block(Pass *pass, int32_t b, size_t worker)
{
    const TlConvBlock *block = &pass->stack->blocks[b];
    TlConvWorker *workers = pass->scratch->workers;
    const size_t n_workers = (size_t)pass->scratch->n_threads;
    const size_t n_tasks = (block->n_units + block->task_size - 1) / block->task_size;
    size_t n_done = 0;
    for (size_t turn = 0; turn < n_workers; turn++) {
        const size_t owner = (worker + turn) % n_workers;
        const size_t start = n_tasks * owner / n_workers, end = n_tasks * (owner + 1) / n_workers;
        for (size_t task; (task = start + workers[owner].n_taken[b]++) < end; n_done++)
            run_task(pass, b, task, &workers[worker]);
    }
    /* What is left takes less time than falling asleep and being woken. */
    pass->n_done[b] += n_done;
    for (size_t spins = 0; pass->n_done[b] < n_tasks; spins++)
        if (spins > SPINS_BEFORE_YIELD)
            g_thread_yield();
}

static void run_blocks(size_t worker, int32_t thread, void *user_data)
{
    Pass *pass = user_data;
    const uint32_t mode = tl_denormals_flush();
    for (int32_t b = 0; b < pass->stack->n_blocks; b++)
        run_block(pass, b, worker);
    tl_denormals_restore(mode);
}

/* The direct kernel keeps only the pooled values. Few networks end in such a block. */
static void direct_activation(const TlConvBlock *block, const float *input, float *band,
                              float *activation)
{
    const TlConvMap *in = &block->in;
    for (size_t y = 0; y < in->height; y++) {
        tl_conv_map_import_band(in, input, y, 1, band);
        for (size_t out = 0; out < block->out.channels; out++) {
            for (size_t x = 0; x < in->width; x++) {
                float sum = block->bias[out];
                for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
                    sum += block->filters[out * TL_CONV_TAPS + tap] *
                           band[tl_conv_map_patch(in, tap / 3, x + tap % 3)];
                activation[(out * in->height + y) * in->width + x] = MAX(sum, 0);
            }
        }
    }
}

void tl_conv_stack_forward(const TlConvStack *stack, TlConvScratch *scratch, TlConvState *state,
                           const float *input, float *output, float *activation)
{
    Pass pass = {.stack = stack, .scratch = scratch, .inputs = {input}};
    const TlConvBlock *first = &stack->blocks[0], *last = &stack->blocks[stack->n_blocks - 1];
    if (!first->is_direct) {
        tl_conv_map_import(&first->in, input, tl_conv_image(&scratch->input, &first->in));
        pass.inputs[0] = scratch->input;
    }
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        if (state != NULL)
            pass.targets[b] = (TlConvTarget){state->pooled[b], state->winners[b]};
        else
            pass.targets[b].pooled = tl_conv_image(&scratch->pooled[b], &stack->blocks[b].out);
        if (b > 0)
            pass.inputs[b] = pass.targets[b - 1].pooled;
    }
    TlConvTarget *result = &pass.targets[stack->n_blocks - 1];
    if (activation != NULL && last->is_direct)
        direct_activation(last, input, scratch->workers[0].band, activation);
    else if (activation != NULL)
        result->unpooled = tl_conv_image(&scratch->unpooled, &last->unpooled);
    if (state != NULL)
        state->input = input;

    for (int32_t i = 0; i < scratch->n_threads; i++)
        for (int32_t b = 0; b < stack->n_blocks; b++)
            atomic_init(&scratch->workers[i].n_taken[b], 0);
    tl_parallel_for((size_t)scratch->n_threads, scratch->n_threads, run_blocks, &pass);

    tl_conv_map_export(&last->out, result->pooled, output);
    if (result->unpooled != NULL)
        tl_conv_map_export(&last->unpooled, result->unpooled, activation);
}
