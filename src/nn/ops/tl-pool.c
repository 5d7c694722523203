/* Max and average pooling over one or two axes. */
#include "tl-relevance.h"
#include "tl-window.h"

/* The part of one window that lies inside the input. */
typedef struct {
    int64_t first; /* its offset in the input */
    int64_t height, width, step_down, step_across;
    int64_t divisor;
} Patch;

typedef void (*Visit)(const TlCall *call, const Patch *patch, int64_t output);

typedef struct {
    int64_t first, count, padded_count;
} Extent;

static inline Extent find_extent(const TlSlide *slide, int64_t position, int64_t length)
{
    const int64_t start = position * slide->stride - slide->before;
    const TlRange inside = tl_range_inside(start, slide->dilation, slide->kernel, length);
    const TlRange padded = tl_range_inside(start + slide->before, slide->dilation, slide->kernel,
                                           slide->before + length + slide->after);
    return (Extent){start + inside.first * slide->dilation, inside.end - inside.first, padded.end};
}

static bool pool_shape(TlCall *call, GError **error)
{
    if (!tl_window_shape(call, error) || !tl_shape_check_size(&call->out.shape, error))
        return false;
    const TlShape *input = &call->in[0].shape;
    for (int32_t axis = 2; axis < input->rank; axis++) {
        const TlSlide *slide = &call->node->window[axis + 2 - input->rank];
        for (int64_t position = 0; position < call->out.shape.dims[axis]; position++)
            if (find_extent(slide, position, input->dims[axis]).count == 0)
                return tl_fail(error, TL_ERROR_DAMAGED, _("a window holds nothing but padding"));
    }
    return true;
}

/* Going backward, windows with no gradient are skipped: below a global max pool, nearly all. */
static inline void visit_windows(const TlCall *call, Visit visit, bool backward)
{
    const TlSlide *window = call->node->window;
    const TlPlane in = tl_plane_of(&call->in[0].shape), out = tl_plane_of(&call->out.shape);
    const int64_t n_planes = tl_shape_span(&call->out.shape, 0, 2);
    int64_t output = 0;
    for (int64_t plane = 0; plane < n_planes; plane++) {
        for (int64_t y = 0; y < out.height; y++) {
            const Extent down = find_extent(&window[0], y, in.height);
            for (int64_t x = 0; x < out.width; x++, output++) {
                if (backward && call->out.gradient[output] == 0)
                    continue;
                const Extent across = find_extent(&window[1], x, in.width);
                const Patch patch = {
                    .first = (plane * in.height + down.first) * in.width + across.first,
                    .height = down.count,
                    .width = across.count,
                    .step_down = window[0].dilation * in.width,
                    .step_across = window[1].dilation,
                    .divisor = call->node->count_padding ? down.padded_count * across.padded_count
                                                         : down.count * across.count,
                };
                visit(call, &patch, output);
            }
        }
    }
}

static inline int64_t offset_of(const Patch *patch, int64_t y, int64_t x)
{
    return patch->first + y * patch->step_down + x * patch->step_across;
}

static inline void take_greatest(const TlCall *call, const Patch *patch, int64_t output)
{
    const float *input = call->in[0].data;
    float greatest = input[patch->first];
    for (int64_t y = 0; y < patch->height; y++)
        for (int64_t x = 0; x < patch->width; x++)
            greatest = MAX(input[offset_of(patch, y, x)], greatest);
    call->out.data[output] = greatest;
}

/* A tie goes to the first. */
static inline void give_to_greatest(const TlCall *call, const Patch *patch, int64_t output)
{
    const float *input = call->in[0].data;
    int64_t winner = patch->first;
    for (int64_t y = 0; y < patch->height; y++)
        for (int64_t x = 0; x < patch->width; x++)
            if (input[offset_of(patch, y, x)] > input[winner])
                winner = offset_of(patch, y, x);
    call->in[0].gradient[winner] += call->out.gradient[output];
}

static inline void take_mean(const TlCall *call, const Patch *patch, int64_t output)
{
    double sum = 0;
    for (int64_t y = 0; y < patch->height; y++)
        for (int64_t x = 0; x < patch->width; x++)
            sum += call->in[0].data[offset_of(patch, y, x)];
    call->out.data[output] = (float)(sum / (double)patch->divisor);
}

static inline void give_evenly(const TlCall *call, const Patch *patch, int64_t output)
{
    const float part = call->out.gradient[output] / (float)patch->divisor;
    for (int64_t y = 0; y < patch->height; y++)
        for (int64_t x = 0; x < patch->width; x++)
            call->in[0].gradient[offset_of(patch, y, x)] += part;
}

bool tl_node_pools_pairs(const TlNode *node)
{
    const TlSlide pairs[] = {TL_SLIDE_NONE, {2, 2, 1, 0, 0}};
    return node->op == &tl_op_max_pool && !node->round_up &&
           memcmp(node->window, pairs, sizeof pairs) == 0;
}

/* The commonest pool along one axis, in loops that the compiler vectorises. */
static void pool_pairs(const TlCall *call, bool backward)
{
    const int32_t last = call->out.shape.rank - 1;
    const int64_t count = call->out.shape.dims[last], length = call->in[0].shape.dims[last];
    const int64_t n_lines = tl_shape_span(&call->out.shape, 0, last);
    for (int64_t line = 0; line < n_lines; line++) {
        const float *input = call->in[0].data + line * length;
        if (!backward) {
            for (int64_t i = 0; i < count; i++)
                call->out.data[line * count + i] = MAX(input[2 * i + 1], input[2 * i]);
            continue;
        }
        float *below = call->in[0].gradient + line * length;
        for (int64_t i = 0; i < count; i++) {
            const float above = call->out.gradient[line * count + i];
            const bool second_wins = input[2 * i + 1] > input[2 * i];
            below[2 * i] += second_wins ? 0 : above;
            below[2 * i + 1] += second_wins ? above : 0;
        }
    }
}

static void max_forward(const TlCall *call)
{
    if (tl_node_pools_pairs(call->node))
        pool_pairs(call, false);
    else
        visit_windows(call, take_greatest, false);
}

static void max_backward(const TlCall *call)
{
    if (tl_node_pools_pairs(call->node))
        pool_pairs(call, true);
    else
        visit_windows(call, give_to_greatest, true);
}

static void average_forward(const TlCall *call)
{
    visit_windows(call, take_mean, false);
}

static void average_backward(const TlCall *call)
{
    visit_windows(call, give_evenly, true);
}

const TlOperator tl_op_max_pool = {
    .name = "MaxPool",
    .family = TL_FAMILY_POOL,
    .shape = pool_shape,
    .forward = max_forward,
    .backward = max_backward,
    .relevance = tl_relevance_route,
};

const TlOperator tl_op_average_pool = {
    .name = "AveragePool",
    .family = TL_FAMILY_POOL,
    .shape = pool_shape,
    .forward = average_forward,
    .backward = average_backward,
    .relevance = tl_relevance_proportional,
};
