/* LSTM and GRU. What the input gives to the gates is one product for all steps; what the state
 * gives is one for each step, over a group of rows. */
#include "tl-recurrent.h"

#include "tl-denormals.h"
#include "tl-parallel.h"

/* Rows that go through the steps together, while their records are in the cache. */
#define GROUP 6

enum {
    INPUT,
    WEIGHTS,
    RECURRENT,
    BIAS,
};

/* A direction with its working memory. */
typedef struct {
    TlDirection of;
    const TlCellKernels *cell;
    float *transposed; /* the recurrent weights */
    float *carried;    /* [row][memory, state] */
    float *shares;     /* [row][gate] */
    float *deltas;     /* [row][step][delta_size] */
    size_t delta_size, state_deltas;
} Run;

static int64_t gates_of_unit(const TlCall *call)
{
    return call->node->op == &tl_op_lstm ? 4 : 3;
}

static bool recurrent_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[INPUT].shape, *recurrent = &call->in[RECURRENT].shape;
    const int64_t directions = recurrent->dims[0], units = recurrent->dims[2];
    const int64_t n_gates = gates_of_unit(call) * units;
    if (recurrent->rank != 3 || directions > 2 || recurrent->dims[1] != n_gates)
        return tl_call_fail_shapes(call, WEIGHTS, RECURRENT, error);
    if (input->rank != 3 || !tl_shape_equal(&call->in[WEIGHTS].shape,
                                            &(TlShape){3, {directions, n_gates, input->dims[2]}}))
        return tl_call_fail_shapes(call, INPUT, WEIGHTS, error);
    if (!tl_shape_equal(&call->in[BIAS].shape, &(TlShape){2, {directions, 2 * n_gates}}))
        return tl_call_fail_shapes(call, WEIGHTS, BIAS, error);
    call->out.shape = call->node->sequences
                          ? (TlShape){3, {input->dims[0], input->dims[1], directions * units}}
                          : (TlShape){2, {input->dims[0], directions * units}};
    return true;
}

static size_t records_size(const TlCall *call)
{
    return tl_shape_span(&call->in[INPUT].shape, 0, 2) * TL_CELL_PARTS *
           call->in[RECURRENT].shape.dims[2];
}

static size_t recurrent_kept(const TlCall *call)
{
    return call->in[RECURRENT].shape.dims[0] * records_size(call);
}

/* A step's deltas, and a row's shares with what it carries, are no longer than a record. */
static size_t recurrent_scratch(const TlCall *call)
{
    const int64_t *dims = call->in[RECURRENT].shape.dims;
    return dims[1] * dims[2] + call->in[INPUT].shape.dims[0] * TL_CELL_PARTS * dims[2] +
           records_size(call);
}

TlDirection tl_direction_of(const TlCall *call, size_t direction)
{
    const int64_t *input = call->in[INPUT].shape.dims;
    const size_t units = call->in[RECURRENT].shape.dims[2], n_gates = gates_of_unit(call) * units;
    return (TlDirection){
        .call = call,
        .maths = tl_maths(),
        .is_lstm = call->node->op == &tl_op_lstm,
        .direction = direction,
        .n_rows = input[0],
        .n_steps = input[1],
        .n_features = input[2],
        .units = units,
        .n_gates = n_gates,
        .weights = call->in[WEIGHTS].data + direction * n_gates * input[2],
        .recurrent = call->in[RECURRENT].data + direction * n_gates * units,
        .bias = call->in[BIAS].data + direction * 2 * n_gates,
        .records = call->kept + direction * records_size(call),
        .record_size = TL_CELL_PARTS * units,
    };
}

static Run start_run(const TlCall *call, size_t direction)
{
    Run run = {tl_direction_of(call, direction), .transposed = call->scratch};
    const TlDirection *of = &run.of;
    run.cell = of->is_lstm ? &of->maths->lstm : &of->maths->gru;
    run.carried = run.transposed + of->n_gates * of->units;
    run.shares = run.carried + of->n_rows * 2 * of->units;
    run.deltas = run.carried + of->n_rows * of->record_size;
    run.state_deltas = of->is_lstm ? 0 : of->n_gates;
    run.delta_size = run.state_deltas + of->n_gates;
    memset(run.carried, 0, of->n_rows * 2 * of->units * sizeof(float));
    return run;
}

static void forward_group(size_t group, int32_t worker, void *user_data)
{
    const Run *run = user_data;
    const TlDirection *of = &run->of;
    const size_t first = group * GROUP, count = MIN(GROUP, of->n_rows - first), units = of->units;
    const float *input = of->call->in[INPUT].data + first * of->n_steps * of->n_features;
    const uint32_t mode = tl_denormals_flush();
    of->maths->multiply(&(TlProduct){count * of->n_steps,
                                     of->n_gates,
                                     of->n_features,
                                     {input, of->n_features},
                                     {of->weights, of->n_features, true},
                                     of->records + first * of->n_steps * of->record_size,
                                     of->record_size});
    for (size_t turn = 0; turn < of->n_steps; turn++) {
        of->maths->multiply(&(TlProduct){count,
                                         of->n_gates,
                                         units,
                                         {run->carried + (2 * first + 1) * units, 2 * units},
                                         {run->transposed, of->n_gates},
                                         run->shares + first * of->n_gates,
                                         of->n_gates});
        for (size_t row = first; row < first + count; row++) {
            const size_t line = row * of->n_steps + tl_direction_step(of, turn);
            float *carried = run->carried + row * 2 * units;
            run->cell->forward(units, of->records + line * of->record_size,
                               run->shares + row * of->n_gates, of->bias, carried);
            float *output = tl_direction_output(of, of->call->out.data, row, turn);
            if (output != NULL)
                memcpy(output, carried + units, units * sizeof(float));
        }
    }
    tl_denormals_restore(mode);
}

static void visit_groups(Run *run, TlParallelFunc visit)
{
    tl_parallel_for((run->of.n_rows + GROUP - 1) / GROUP, run->of.call->n_threads, visit, run);
}

static void recurrent_forward(const TlCall *call)
{
    for (int64_t direction = 0; direction < call->in[WEIGHTS].shape.dims[0]; direction++) {
        Run run = start_run(call, direction);
        for (size_t unit = 0; unit < run.of.units; unit++)
            for (size_t gate = 0; gate < run.of.n_gates; gate++)
                run.transposed[unit * run.of.n_gates + gate] =
                    run.of.recurrent[gate * run.of.units + unit];
        visit_groups(&run, forward_group);
    }
}

static void backward_group(size_t group, int32_t worker, void *user_data)
{
    const Run *run = user_data;
    const TlDirection *of = &run->of;
    const size_t first = group * GROUP, count = MIN(GROUP, of->n_rows - first), units = of->units;
    const float *deltas = run->deltas + first * of->n_steps * run->delta_size;
    const uint32_t mode = tl_denormals_flush();
    for (size_t turn = of->n_steps; turn-- > 0;) {
        const size_t step = tl_direction_step(of, turn);
        for (size_t row = first; row < first + count; row++) {
            const size_t line = row * of->n_steps + step;
            float *carried = run->carried + row * 2 * units;
            const float *above = tl_direction_output(of, of->call->out.gradient, row, turn);
            if (above != NULL)
                tl_floats_add(carried + units, above, units);
            run->cell->backward(units, of->records + line * of->record_size, carried,
                                run->deltas + line * run->delta_size);
        }
        of->maths->multiply(&(TlProduct){
            count,
            units,
            of->n_gates,
            {deltas + step * run->delta_size + run->state_deltas, of->n_steps * run->delta_size},
            {of->recurrent, units},
            run->carried + (2 * first + 1) * units,
            2 * units,
            true});
    }
    float *below = of->call->in[INPUT].gradient;
    if (below != NULL)
        of->maths->multiply(&(TlProduct){count * of->n_steps,
                                         of->n_features,
                                         of->n_gates,
                                         {deltas, run->delta_size},
                                         {of->weights, of->n_features},
                                         below + first * of->n_steps * of->n_features,
                                         of->n_features,
                                         true});
    tl_denormals_restore(mode);
}

/* Adds deltas' x `sources` to a direction's part of a weight gradient. */
static void add_gradient(const Run *run, int32_t index, const float *deltas, TlFactor sources)
{
    const TlDirection *of = &run->of;
    const TlTensor *weights = &of->call->in[index];
    const size_t width = weights->shape.dims[2];
    tl_multiply(&(TlProduct){of->n_gates,
                             width,
                             of->n_rows * of->n_steps,
                             {deltas, run->delta_size, true},
                             sources,
                             weights->gradient + of->direction * of->n_gates * width,
                             width,
                             true},
                of->call->n_threads);
}

static void add_weight_gradients(const Run *run)
{
    const TlDirection *of = &run->of;
    add_gradient(run, WEIGHTS, run->deltas, (TlFactor){of->call->in[INPUT].data, of->n_features});
    add_gradient(run, RECURRENT, run->deltas + run->state_deltas,
                 (TlFactor){of->records + TL_CELL_STATE * of->units, of->record_size});
    float *sums = memset(run->carried, 0, run->delta_size * sizeof(float));
    for (size_t line = 0; line < of->n_rows * of->n_steps; line++)
        tl_floats_add(sums, run->deltas + line * run->delta_size, run->delta_size);
    float *bias = of->call->in[BIAS].gradient + of->direction * 2 * of->n_gates;
    tl_floats_add(bias, sums, of->n_gates);
    tl_floats_add(bias + of->n_gates, sums + run->state_deltas, of->n_gates);
}

static void recurrent_backward(const TlCall *call)
{
    for (int64_t direction = 0; direction < call->in[WEIGHTS].shape.dims[0]; direction++) {
        Run run = start_run(call, direction);
        visit_groups(&run, backward_group);
        if (call->in[WEIGHTS].gradient != NULL)
            add_weight_gradients(&run);
    }
}

#define RECURRENT_OPERATOR(onnx_name)                                                              \
    {                                                                                              \
        .name = (onnx_name), .family = TL_FAMILY_RECURRENT, .n_weights = 3,                        \
        .shape = recurrent_shape, .scratch = recurrent_scratch, .kept = recurrent_kept,            \
        .forward = recurrent_forward, .backward = recurrent_backward,                              \
        .relevance = tl_recurrent_relevance,                                                       \
    }

const TlOperator tl_op_lstm = RECURRENT_OPERATOR("LSTM");
const TlOperator tl_op_gru = RECURRENT_OPERATOR("GRU");
