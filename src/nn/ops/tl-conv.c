/* Convolution over one or two axes, as matrix products with unfolded pieces of the input.
 * Its reference kernel is in tests/nn/test-operators.c. */
#include "tl-matmul.h"
#include "tl-parallel.h"
#include "tl-relevance.h"
#include "tl-window.h"

/* An unfolded piece of about this many floats stays in the second-level cache. */
#define PIECE_FLOATS 65536

typedef struct {
    const TlCall *call;
    TlPlane in, out;
    int64_t channels, filters; /* of one group */
    int64_t taps;              /* the weights of one filter */
    int64_t positions;         /* of one output plane */
    int64_t piece_length, pieces_per_plane, n_pieces;
} Conv;

/* Some consecutive output positions of one group of one row. */
typedef struct {
    int64_t first, count;
    int64_t filter;        /* the group's first */
    int64_t input, output; /* offsets of the group's first plane and of the first position */
} Piece;

static bool conv_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[0].shape, *weights = &call->in[1].shape;
    const TlNode *node = call->node;
    if (!tl_window_shape(call, error))
        return false;
    if (weights->rank != input->rank || node->groups < 1 || node->groups > input->dims[1] ||
        weights->dims[1] * node->groups != input->dims[1] || weights->dims[0] % node->groups != 0 ||
        tl_plane_of(weights).height != node->window[0].kernel ||
        tl_plane_of(weights).width != node->window[1].kernel)
        return tl_call_fail_shapes(call, 0, 1, error);
    if (node->n_inputs > 2 &&
        !tl_shape_equal(&call->in[2].shape, &(TlShape){1, {weights->dims[0]}}))
        return tl_call_fail_shapes(call, 1, 2, error);
    call->out.shape.dims[1] = weights->dims[0];
    return true;
}

static Conv describe(const TlCall *call)
{
    const TlShape *weights = &call->in[1].shape;
    Conv conv = {
        .call = call,
        .in = tl_plane_of(&call->in[0].shape),
        .out = tl_plane_of(&call->out.shape),
        .channels = weights->dims[1],
        .filters = weights->dims[0] / call->node->groups,
        .taps = tl_shape_span(weights, 1, weights->rank),
    };
    conv.positions = conv.out.height * conv.out.width;
    /* With many taps a short piece would have the weights read again too often. */
    const int64_t wanted = MAX(PIECE_FLOATS / conv.taps, MIN(conv.filters, 128));
    conv.piece_length = MIN(wanted, conv.positions);
    conv.pieces_per_plane = (conv.positions + conv.piece_length - 1) / conv.piece_length;
    conv.n_pieces = call->out.shape.dims[0] * call->node->groups * conv.pieces_per_plane;
    return conv;
}

static size_t conv_scratch(const TlCall *call)
{
    const Conv conv = describe(call);
    return conv.taps * conv.piece_length;
}

static Piece find_piece(const Conv *conv, int64_t index)
{
    const int64_t group_of_batch = index / conv->pieces_per_plane;
    const int64_t first = index % conv->pieces_per_plane * conv->piece_length;
    return (Piece){
        .first = first,
        .count = MIN(conv->piece_length, conv->positions - first),
        .filter = group_of_batch % conv->call->node->groups * conv->filters,
        .input = group_of_batch * conv->channels * conv->in.height * conv->in.width,
        .output = group_of_batch * conv->filters * conv->positions + first,
    };
}

/* Fills `run` from a line of the input, or in reverse adds it to a line of the gradient. */
static void move_run(float *restrict run, int64_t count, float *restrict line, int64_t start,
                     int64_t stride, TlRange inside, bool reverse)
{
    if (reverse) {
        for (int64_t i = inside.first; i < inside.end; i++)
            line[start + i * stride] += run[i];
        return;
    }
    if (inside.end - inside.first < count)
        memset(run, 0, count * sizeof(float));
    for (int64_t i = inside.first; i < inside.end; i++)
        run[i] = line[start + i * stride];
}

/* `columns` is taps x positions: what each weight meets at each position of the piece. */
static void unfold(const Conv *conv, const Piece *piece, float *planes, float *columns,
                   bool reverse)
{
    const TlSlide *down = &conv->call->node->window[0], *across = &conv->call->node->window[1];
    for (int64_t done = 0, count; done < piece->count; done += count) {
        const int64_t out_y = (piece->first + done) / conv->out.width;
        const int64_t out_x = (piece->first + done) % conv->out.width;
        count = MIN(conv->out.width - out_x, piece->count - done);
        for (int64_t kx = 0; kx < across->kernel; kx++) {
            const int64_t x = out_x * across->stride + kx * across->dilation - across->before;
            const TlRange inside = tl_range_inside(x, across->stride, count, conv->in.width);
            for (int64_t ky = 0; ky < down->kernel; ky++) {
                const int64_t y = out_y * down->stride + ky * down->dilation - down->before;
                const TlRange used = y >= 0 && y < conv->in.height ? inside : (TlRange){0, 0};
                for (int64_t c = 0; c < conv->channels; c++) {
                    const int64_t tap = (c * down->kernel + ky) * across->kernel + kx;
                    move_run(columns + tap * piece->count + done, count, planes + piece->input,
                             (c * conv->in.height + y) * conv->in.width + x, across->stride, used,
                             reverse);
                }
            }
        }
    }
}

static void forward_piece(size_t index, int32_t worker, void *user_data)
{
    const Conv *conv = user_data;
    const TlCall *call = conv->call;
    const Piece piece = find_piece(conv, (int64_t)index);
    float *columns = call->scratch + worker * conv->taps * conv->piece_length;
    float *output = call->out.data + piece.output;
    for (int64_t f = 0; f < conv->filters; f++) {
        const float bias = call->node->n_inputs > 2 ? call->in[2].data[piece.filter + f] : 0;
        for (int64_t i = 0; i < piece.count; i++)
            output[f * conv->positions + i] = bias;
    }
    unfold(conv, &piece, call->in[0].data, columns, false);
    tl_matmul(false, false, conv->filters, piece.count, conv->taps,
              call->in[1].data + piece.filter * conv->taps, conv->taps, columns, piece.count, 1,
              output, conv->positions);
}

static void conv_forward(const TlCall *call)
{
    Conv conv = describe(call);
    tl_parallel_for(conv.n_pieces, call->n_threads, forward_piece, &conv);
}

static void backward_piece(const Conv *conv, const Piece *piece)
{
    const TlCall *call = conv->call;
    const float *above = call->out.gradient + piece->output;
    const int64_t weights = piece->filter * conv->taps;
    if (call->in[0].gradient != NULL) {
        tl_matmul(true, false, conv->taps, piece->count, conv->filters, call->in[1].data + weights,
                  conv->taps, above, conv->positions, 0, call->scratch, piece->count);
        unfold(conv, piece, call->in[0].gradient, call->scratch, true);
    }
    if (call->in[1].gradient != NULL) {
        unfold(conv, piece, call->in[0].data, call->scratch, false);
        tl_matmul(false, true, conv->filters, conv->taps, piece->count, above, conv->positions,
                  call->scratch, piece->count, 1, call->in[1].gradient + weights, conv->taps);
    }
    for (int64_t f = 0; call->in[2].gradient != NULL && f < conv->filters; f++)
        call->in[2].gradient[piece->filter + f] +=
            (float)tl_floats_sum(above + f * conv->positions, piece->count);
}

static void conv_backward(const TlCall *call)
{
    const Conv conv = describe(call);
    for (int64_t index = 0; index < conv.n_pieces; index++) {
        const Piece piece = find_piece(&conv, index);
        backward_piece(&conv, &piece);
    }
}

const TlOperator tl_op_conv = {
    .name = "Conv",
    .family = TL_FAMILY_CONV,
    .n_weights = 2,
    .shape = conv_shape,
    .scratch = conv_scratch,
    .forward = conv_forward,
    .backward = conv_backward,
    .relevance = tl_relevance_weighted,
};
