/* softmax(Q K) V as one operator. It takes a few queries at a time, so their weights never leave
 * the cache, and computes those again on the way back. */
#include "tl-denormals.h"
#include "tl-maths.h"
#include "tl-operator.h"
#include "tl-parallel.h"

#define BLOCK 48

enum {
    QUERIES, /* queries x size */
    KEYS,    /* size x keys */
    VALUES,  /* keys x width */
};

typedef struct {
    const TlCall *call;
    const TlMaths *maths;
    size_t n_queries, n_keys, size, width;
    size_t stride; /* of a block's rows */
    bool backward;
} Attention;

/* Offsets of one head's matrices, those of the queries and the output at the block's first row. */
typedef struct {
    size_t count, queries, keys, values, output;
    float *weights, *slopes;
} Block;

static bool attend_shape(TlCall *call, GError **error)
{
    const int32_t last = call->in[QUERIES].shape.rank - 1;
    call->out.shape = call->in[QUERIES].shape;
    call->out.shape.dims[last] = call->in[VALUES].shape.dims[last];
    return true;
}

static Attention describe(const TlCall *call, bool backward)
{
    const int32_t last = call->out.shape.rank - 1;
    const int64_t *keys = call->in[KEYS].shape.dims, *output = call->out.shape.dims;
    return (Attention){call,
                       tl_maths(),
                       output[last - 1],
                       keys[last],
                       keys[last - 1],
                       output[last],
                       (keys[last] + 15) / 16 * 16,
                       backward};
}

static size_t attend_scratch(const TlCall *call)
{
    return describe(call, false).stride * 2 * BLOCK;
}

static void weigh(const Attention *self, const Block *block)
{
    const TlTensor *in = self->call->in;
    self->maths->multiply(&(TlProduct){block->count,
                                       self->n_keys,
                                       self->size,
                                       {in[QUERIES].data + block->queries, self->size},
                                       {in[KEYS].data + block->keys, self->n_keys},
                                       block->weights,
                                       self->stride});
    for (size_t at = 0; at < block->count * self->stride; at += self->stride)
        self->maths->softmax(block->weights + at, block->weights + at, self->n_keys);
}

static void backward_block(const Attention *self, const Block *block)
{
    const TlTensor *in = self->call->in;
    const size_t count = block->count, n_keys = self->n_keys, size = self->size,
                 width = self->width;
    const TlFactor above = {self->call->out.gradient + block->output, width};
    const TlFactor slopes = {block->slopes, self->stride};
    if (in[VALUES].gradient != NULL)
        self->maths->multiply(&(TlProduct){n_keys,
                                           width,
                                           count,
                                           {block->weights, self->stride, true},
                                           above,
                                           in[VALUES].gradient + block->values,
                                           width,
                                           true});
    self->maths->multiply(&(TlProduct){count,
                                       n_keys,
                                       width,
                                       above,
                                       {in[VALUES].data + block->values, width, true},
                                       block->slopes,
                                       self->stride});
    for (size_t at = 0; at < count * self->stride; at += self->stride)
        self->maths->softmax_backward(block->weights + at, block->slopes + at, block->slopes + at,
                                      n_keys, false);
    if (in[QUERIES].gradient != NULL)
        self->maths->multiply(&(TlProduct){count,
                                           size,
                                           n_keys,
                                           slopes,
                                           {in[KEYS].data + block->keys, n_keys, true},
                                           in[QUERIES].gradient + block->queries,
                                           size,
                                           true});
    if (in[KEYS].gradient != NULL)
        self->maths->multiply(&(TlProduct){size,
                                           n_keys,
                                           count,
                                           {in[QUERIES].data + block->queries, size, true},
                                           slopes,
                                           in[KEYS].gradient + block->keys,
                                           n_keys,
                                           true});
}

static void run_head(size_t head, int32_t worker, void *user_data)
{
    const Attention *self = user_data;
    const TlCall *call = self->call;
    float *weights = call->scratch + worker * self->stride * 2 * BLOCK;
    const uint32_t mode = tl_denormals_flush();
    for (size_t first = 0; first < self->n_queries; first += BLOCK) {
        const Block block = {
            .count = MIN(BLOCK, self->n_queries - first),
            .queries = (head * self->n_queries + first) * self->size,
            .keys = head * self->size * self->n_keys,
            .values = head * self->n_keys * self->width,
            .output = (head * self->n_queries + first) * self->width,
            .weights = weights,
            .slopes = weights + self->stride * BLOCK,
        };
        weigh(self, &block);
        if (self->backward)
            backward_block(self, &block);
        else
            self->maths->multiply(&(TlProduct){block.count,
                                               self->width,
                                               self->n_keys,
                                               {weights, self->stride},
                                               {call->in[VALUES].data + block.values, self->width},
                                               call->out.data + block.output,
                                               self->width});
    }
    tl_denormals_restore(mode);
}

static void run_heads(const TlCall *call, bool backward)
{
    Attention self = describe(call, backward);
    tl_parallel_for(tl_shape_span(&call->out.shape, 0, call->out.shape.rank - 2), call->n_threads,
                    run_head, &self);
}

static void attend_forward(const TlCall *call)
{
    run_heads(call, false);
}

static void attend_backward(const TlCall *call)
{
    run_heads(call, true);
}

const TlOperator tl_op_attend = {
    .name = "Attend",
    .family = TL_FAMILY_MATMUL,
    .shape = attend_shape,
    .scratch = attend_scratch,
    .forward = attend_forward,
    .backward = attend_backward,
};
