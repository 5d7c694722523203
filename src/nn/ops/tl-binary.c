/* Arithmetic on two tensors, with NumPy's broadcasting. */
#include "tl-relevance.h"

/* Output elements in a row, along which each input either advances or stands still. */
typedef struct {
    int64_t count;
    int64_t output, input[2]; /* offsets */
    int64_t step[2];          /* 1 or 0 */
} Run;

typedef void (*Visit)(const TlCall *call, const Run *run, float epsilon);

/* The dimension of `shape` that lies `depth` axes before the last; 1 if there is none. */
static int64_t from_end(const TlShape *shape, int32_t depth)
{
    return depth < shape->rank ? shape->dims[shape->rank - 1 - depth] : 1;
}

static bool binary_shape(TlCall *call, GError **error)
{
    TlShape *output = &call->out.shape;
    output->rank = MAX(call->in[0].shape.rank, call->in[1].shape.rank);
    for (int32_t depth = 0; depth < output->rank; depth++) {
        const int64_t a = from_end(&call->in[0].shape, depth);
        const int64_t b = from_end(&call->in[1].shape, depth);
        if (a != b && a != 1 && b != 1)
            return tl_call_fail_shapes(call, 0, 1, error);
        output->dims[output->rank - 1 - depth] = a == 1 ? b : a;
    }
    return true;
}

/* Joins the last axes into the longest possible run, and returns how many it took. */
static int32_t find_run(const TlCall *call, Run *run)
{
    int32_t depth = 0;
    for (*run = (Run){.count = 1}; depth < call->out.shape.rank; depth++) {
        const int64_t length = from_end(&call->out.shape, depth);
        const int64_t a = from_end(&call->in[0].shape, depth) > 1;
        const int64_t b = from_end(&call->in[1].shape, depth) > 1;
        if (length == 1)
            continue;
        if (run->count > 1 && (a != run->step[0] || b != run->step[1]))
            break;
        *run = (Run){.count = run->count * length, .step = {a, b}};
    }
    return depth;
}

static void visit_runs(const TlCall *call, Visit visit, float epsilon)
{
    Run run;
    const int32_t joined = find_run(call, &run);
    const int64_t size = (int64_t)tl_shape_size(&call->out.shape);
    for (; run.output < size; run.output += run.count) {
        for (int32_t side = 0; side < 2; side++) {
            int64_t rest = run.output / run.count, stride = run.step[side] != 0 ? run.count : 1;
            run.input[side] = 0;
            for (int32_t depth = joined; depth < call->out.shape.rank; depth++) {
                const int64_t length = from_end(&call->out.shape, depth);
                const int64_t own = from_end(&call->in[side].shape, depth);
                run.input[side] += own > 1 ? rest % length * stride : 0;
                rest /= length;
                stride *= own;
            }
        }
        visit(call, &run, epsilon);
    }
}

/* Runs `statement` along the run with the inputs a and b and the output's offset j. */
#define EACH(statement)                                                                            \
    for (int64_t i = 0, j = run->output; i < run->count; i++, j++) {                               \
        G_GNUC_UNUSED const float a = call->in[0].data[run->input[0] + i * run->step[0]],          \
                                  b = call->in[1].data[run->input[1] + i * run->step[1]];          \
        statement;                                                                                 \
    }

/* Gives one input `factor` times what came from above. */
#define GIVE(side, factor)                                                                         \
    if (call->in[side].gradient != NULL)                                                           \
    EACH(call->in[side].gradient[run->input[side] + i * run->step[side]] +=                        \
         call->out.gradient[j] * (factor))

/* An input's part of a sum. */
#define PART(term) ((term) / tl_stabilise(call->out.data[j], epsilon))
/* `part` if the other input takes relevance too, and all of it if that one is a constant. */
#define UNLESS_ALONE(other, part) (call->in[other].gradient != NULL ? (part) : 1.0F)

#define BINARY(id, onnx_name, value, slope_a, slope_b, relevance_a, relevance_b)                   \
    static void id##_values(const TlCall *call, const Run *run, float epsilon)                     \
    {                                                                                              \
        EACH(call->out.data[j] = (value))                                                          \
    }                                                                                              \
    static void id##_slopes(const TlCall *call, const Run *run, float epsilon)                     \
    {                                                                                              \
        GIVE(0, slope_a)                                                                           \
        GIVE(1, slope_b)                                                                           \
    }                                                                                              \
    static void id##_shares(const TlCall *call, const Run *run, float epsilon)                     \
    {                                                                                              \
        GIVE(0, relevance_a)                                                                       \
        GIVE(1, relevance_b)                                                                       \
    }                                                                                              \
    static void id##_forward(const TlCall *call)                                                   \
    {                                                                                              \
        visit_runs(call, id##_values, 0);                                                          \
    }                                                                                              \
    static void id##_backward(const TlCall *call)                                                  \
    {                                                                                              \
        visit_runs(call, id##_slopes, 0);                                                          \
    }                                                                                              \
    static void id##_relevance(const TlCall *call, const TlRule *rule)                             \
    {                                                                                              \
        visit_runs(call, id##_shares, rule->epsilon);                                              \
    }                                                                                              \
    const TlOperator tl_op_##id = {                                                                \
        .name = (onnx_name),                                                                       \
        .family = TL_FAMILY_BINARY,                                                                \
        .shape = binary_shape,                                                                     \
        .forward = id##_forward,                                                                   \
        .backward = id##_backward,                                                                 \
        .relevance = id##_relevance,                                                               \
    }

BINARY(add, "Add", a + b, 1, 1, PART(a), PART(b));
BINARY(sub, "Sub", a - b, 1, -1, PART(a), PART(-b));
BINARY(mul, "Mul", (a) * (b), b, a, UNLESS_ALONE(1, 0.5F), UNLESS_ALONE(0, 0.5F));
/* A divisor only normalises, so it takes nothing. */
BINARY(div, "Div", a / b, 1 / b, -a / b / b, 1, UNLESS_ALONE(0, 0.0F));
