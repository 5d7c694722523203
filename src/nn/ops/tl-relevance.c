/* Layer-wise relevance propagation through one operator, by its own forward and backward passes.
 * A rule is a sum of terms, each a changed input x' with changed weights w':
 *   z = sum of forward(x', w'),  R_in = sum of x' backward(R_out / z, w'). */
#include "tl-relevance.h"

#include <math.h>

#define MAX_TERMS 2

/* The function v -> above max(v, 0) + below min(v, 0) + offset. */
typedef struct {
    float above, below, offset;
} Change;

typedef struct {
    Change input, weights, bias;
} Term;

typedef struct {
    Term terms[MAX_TERMS];
    int32_t n_terms;
    float if_positive, if_negative; /* the part of R_out shared, by the sign of the true output */
} Sharing;

/* Scratch, laid out after the operator's own. */
typedef struct {
    float *input, *back, *weights, *bias, *term, *ratio;
} Buffers;

static const Change POSITIVE = {1, 0, 0}, NEGATIVE = {0, 1, 0}, ZERO = {0, 0, 0};

static size_t input_size(const TlCall *call, int32_t i)
{
    return i < call->node->n_inputs ? tl_shape_size(&call->in[i].shape) : 0;
}

size_t tl_relevance_scratch(const TlCall *call)
{
    return 2 * input_size(call, 0) + input_size(call, 1) + input_size(call, 2) +
           2 * tl_shape_size(&call->out.shape);
}

static Buffers find_buffers(const TlCall *call)
{
    const TlOperator *op = call->node->op;
    Buffers buffers;
    buffers.input = call->scratch + (op->scratch != NULL ? op->scratch(call) * call->n_threads : 0);
    buffers.back = buffers.input + input_size(call, 0);
    buffers.weights = buffers.back + input_size(call, 0);
    buffers.bias = buffers.weights + input_size(call, 1);
    buffers.term = buffers.bias + input_size(call, 2);
    buffers.ratio = buffers.term + tl_shape_size(&call->out.shape);
    return buffers;
}

void tl_relevance_pass(const TlCall *call, const TlRule *rule)
{
    tl_floats_add(call->in[0].gradient, call->out.gradient, input_size(call, 0));
}

void tl_relevance_route(const TlCall *call, const TlRule *rule)
{
    call->node->op->backward(call);
}

/* R_in += x backward(ratio), with the input and the weights that `call` holds. */
static void send_back(TlCall call, const Buffers *buffers)
{
    float *relevance = call.in[0].gradient;
    const size_t count = input_size(&call, 0);
    call.in[0].gradient = memset(buffers->back, 0, count * sizeof(float));
    call.out.gradient = buffers->ratio;
    call.node->op->backward(&call);
    for (size_t i = 0; i < count; i++)
        relevance[i] += call.in[0].data[i] * buffers->back[i];
}

void tl_relevance_proportional(const TlCall *call, const TlRule *rule)
{
    const Buffers buffers = find_buffers(call);
    const size_t count = tl_shape_size(&call->out.shape);
    for (size_t j = 0; j < count; j++)
        buffers.ratio[j] = call->out.gradient[j] / tl_stabilise(call->out.data[j], rule->epsilon);
    send_back(*call, &buffers);
}

static void change_input(TlCall *call, int32_t index, Change change, float *changed)
{
    const float *values = call->in[index].data;
    const size_t count = input_size(call, index);
    for (size_t i = 0; i < count; i++)
        changed[i] = values[i] * (values[i] > 0 ? change.above : change.below) + change.offset;
    call->in[index].data = changed;
}

static TlCall changed_call(const TlCall *call, const Term *term, const Buffers *buffers)
{
    TlCall changed = *call;
    change_input(&changed, 0, term->input, buffers->input);
    change_input(&changed, 1, term->weights, buffers->weights);
    change_input(&changed, 2, term->bias, buffers->bias);
    changed.out.data = buffers->term;
    return changed;
}

static void share(const TlCall *call, const Sharing *sharing, float epsilon)
{
    const Buffers buffers = find_buffers(call);
    const size_t count = tl_shape_size(&call->out.shape);
    memset(buffers.ratio, 0, count * sizeof(float));
    for (int32_t t = 0; t < sharing->n_terms; t++) {
        const TlCall changed = changed_call(call, &sharing->terms[t], &buffers);
        call->node->op->forward(&changed);
        tl_floats_add(buffers.ratio, buffers.term, count);
    }
    for (size_t j = 0; j < count; j++) {
        const float part = call->out.data[j] < 0 ? sharing->if_negative : sharing->if_positive;
        buffers.ratio[j] = part * call->out.gradient[j] / tl_stabilise(buffers.ratio[j], epsilon);
    }
    for (int32_t t = 0; t < sharing->n_terms; t++)
        send_back(changed_call(call, &sharing->terms[t], &buffers), &buffers);
}

static void find_range(const TlCall *call, float *low, float *high)
{
    const size_t count = input_size(call, 0);
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        *low = MIN(*low, call->in[0].data[i]);
        *high = MAX(*high, call->in[0].data[i]);
    }
}

/* Applies `change` to every product x w, and to the bias. A negative x turns the product's sign,
 * so for it the weights take the mirrored change. */
static void share_products(const TlCall *call, Change change, float if_positive, float if_negative,
                           float epsilon)
{
    float low, high;
    find_range(call, &low, &high);
    const Change mirrored = {change.below, change.above, 0};
    const Sharing sharing = {
        {{POSITIVE, change, change}, {NEGATIVE, mirrored, ZERO}},
        low < 0 ? 2 : 1,
        if_positive,
        if_negative,
    };
    share(call, &sharing, epsilon);
}

/* The terms are (x - low) max(w, 0) + (x - high) min(w, 0); the bias takes no part. */
static void share_in_box(const TlCall *call, const TlRule *rule)
{
    float low = rule->low, high = rule->high;
    if (low == high)
        find_range(call, &low, &high);
    const Sharing sharing = {
        {{{1, 1, -low}, POSITIVE, ZERO}, {{1, 1, -high}, NEGATIVE, ZERO}}, 2, 1, 1};
    share(call, &sharing, rule->epsilon);
}

void tl_relevance_weighted(const TlCall *call, const TlRule *rule)
{
    switch (rule->kind) {
    case TL_RULE_EPSILON:
        tl_relevance_proportional(call, rule);
        break;
    case TL_RULE_GAMMA:
        /* It favours the products that have the output's own sign. */
        share_products(call, (Change){1 + rule->gamma, 1, 0}, 1, 0, rule->epsilon);
        share_products(call, (Change){1, 1 + rule->gamma, 0}, 0, 1, rule->epsilon);
        break;
    case TL_RULE_ALPHA_BETA:
        share_products(call, POSITIVE, rule->alpha, rule->alpha, rule->epsilon);
        share_products(call, NEGATIVE, 1 - rule->alpha, 1 - rule->alpha, rule->epsilon);
        break;
    case TL_RULE_Z_PLUS:
        share_products(call, POSITIVE, 1, 1, rule->epsilon);
        break;
    case TL_RULE_Z_BOX:
        share_in_box(call, rule);
        break;
    case TL_RULE_FLAT:
        share(call, &(Sharing){{{{0, 0, 1}, {0, 0, 1}, ZERO}}, 1, 1, 1}, rule->epsilon);
        break;
    }
}
