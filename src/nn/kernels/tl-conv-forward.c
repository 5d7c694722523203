/* Cuts the forward pass into tasks and runs them on one thread or several. */
#include "tl-conv-private.h"
#include "tl-parallel.h"

enum {
    DIRECT_ROWS = 4,            /* pooled rows in a direct task */
    CACHED_FILTERS = 80 * 1024, /* floats that stay in a second-level cache beside the images */
    SPINS_BEFORE_YIELD = 2000,
};

static size_t task_size(const TlConvBlock *block)
{
    if (block->is_direct)
        return DIRECT_ROWS;
    /* One strip's tiles and products stay in the first-level cache. Filters that come from
     * further away than the second are better used on more. */
    const size_t n_filter_floats = block->in.channels * block->out.channels * TL_CONV_POINTS;
    return n_filter_floats > CACHED_FILTERS ? 3 * TL_CONV_STRIP : TL_CONV_STRIP;
}

/* How many of a block's tasks must be done for its first `n_rows` pooled rows to be. */
static size_t tasks_for_rows(const TlConvBlock *block, size_t n_rows)
{
    n_rows = MIN(n_rows, block->out.height);
    const size_t n_units = block->is_direct ? n_rows : (n_rows + 1) / 2 * block->tiles_across;
    return (n_units + task_size(block) - 1) / task_size(block);
}

GArray *tl_conv_plan_tasks(const TlConvStack *stack)
{
    GArray *tasks = g_array_new(FALSE, FALSE, sizeof(TlConvTask));
    size_t previous_start = 0;
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        const TlConvBlock *block = &stack->blocks[b];
        const size_t n_units = block->is_direct ? block->out.height : block->n_tiles;
        const size_t start = tasks->len, size = task_size(block);
        for (size_t first = 0; first < n_units; first += size) {
            TlConvTask task = {b, first, MIN(size, n_units - first), 0};
            const size_t last_tile_row = (first + task.count - 1) / block->tiles_across;
            if (b > 0)
                task.n_before = previous_start + tasks_for_rows(block - 1, 4 * last_tile_row + 5);
            g_array_append_val(tasks, task);
        }
        previous_start = start;
    }
    return tasks;
}

typedef struct {
    const TlConvStack *stack;
    TlConvScratch *scratch;
    const float *inputs[TL_CONV_MAX_BLOCKS]; /* plain for a direct block */
    TlConvTarget targets[TL_CONV_MAX_BLOCKS];
    _Alignas(64) atomic_size_t next_task;
} Pass;

static void run_task(const Pass *pass, const TlConvTask *task, const TlConvWorker *worker)
{
    const TlConvBlock *block = &pass->stack->blocks[task->block];
    const TlConvTarget *target = &pass->targets[task->block];
    const float *input = pass->inputs[task->block];
    if (block->is_direct) {
        tl_conv_map_import_band(&block->in, input, 2 * task->first, 2 * task->count, worker->band);
        block->out_kernels->convolve_direct(block, worker->band, task->first, task->count, target);
    } else {
        block->in_kernels->transform_tiles(block, input, task->first, task->count, worker->tiles);
        block->out_kernels->convolve_tiles(block, worker->tiles, task->first, task->count,
                                           worker->products, target);
    }
}

/* Tasks are taken in order, so the awaited one is in the hands of a thread that is running it. */
static void await_tasks(const TlConvScratch *scratch, size_t *n_seen_done, size_t count)
{
    for (size_t spins = 0; *n_seen_done < count;) {
        if (atomic_load_explicit(&scratch->is_done[*n_seen_done], memory_order_acquire))
            ++*n_seen_done;
        else if (++spins > SPINS_BEFORE_YIELD)
            g_thread_yield();
    }
}

static void take_tasks(size_t item, int32_t worker, void *user_data)
{
    Pass *pass = user_data;
    TlConvScratch *scratch = pass->scratch;
    const uint32_t mode = tl_denormals_flush();
    size_t n_seen_done = 0;
    for (size_t i = pass->next_task++; i < scratch->tasks->len; i = pass->next_task++) {
        const TlConvTask *task = &g_array_index(scratch->tasks, TlConvTask, i);
        await_tasks(scratch, &n_seen_done, task->n_before);
        run_task(pass, task, &scratch->workers[worker]);
        atomic_store_explicit(&scratch->is_done[i], true, memory_order_release);
    }
    /* The last task ends sooner than the caller could fall asleep and be woken. */
    if (worker == 0)
        await_tasks(scratch, &n_seen_done, scratch->tasks->len);
    tl_denormals_restore(mode);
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
    if (activation != NULL)
        result->unpooled = tl_conv_image(&scratch->unpooled, &last->unpooled);
    if (state != NULL)
        state->input = input;

    for (guint i = 0; i < scratch->tasks->len; i++)
        atomic_store_explicit(&scratch->is_done[i], false, memory_order_relaxed);
    tl_parallel_for((size_t)scratch->n_threads, scratch->n_threads, take_tasks, &pass);

    tl_conv_map_export(&last->out, result->pooled, output);
    if (activation != NULL)
        tl_conv_map_export(&last->unpooled, result->unpooled, activation);
}
