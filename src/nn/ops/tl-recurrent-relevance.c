/* LRP through a recurrent layer, by the rule that the signal takes all (Arras et al., 2017): where
 * a gate multiplies a signal the gate gets nothing, and sums share by the epsilon rule. */
#include "tl-recurrent.h"
#include "tl-relevance.h"

/* One step of one row. */
typedef struct {
    const TlDirection *of;
    float epsilon;
    const float *record, *input;
    float *below;
    float *carried; /* the relevance of the memory, then of the state */
    float *earlier; /* that of the state before the step */
} Step;

static double dot(const float *a, const float *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)a[i] * b[i];
    return sum;
}

/* The candidate is the last gate. The state's share in it is scaled by `reset`. */
static void share_candidate(const Step *step, size_t unit, float relevance, float reset)
{
    const TlDirection *of = step->of;
    const size_t gate = of->n_gates - of->units + unit;
    const float *weights = of->weights + gate * of->n_features;
    const float *recurrent = of->recurrent + gate * of->units;
    const float *state = step->record + TL_CELL_STATE * of->units;
    const double sum = dot(weights, step->input, of->n_features) + of->bias[gate] +
                       reset * (dot(recurrent, state, of->units) + of->bias[of->n_gates + gate]);
    const float ratio = relevance / tl_stabilise((float)sum, step->epsilon);
    for (size_t i = 0; i < of->n_features; i++)
        step->below[i] += ratio * weights[i] * step->input[i];
    for (size_t i = 0; i < of->units; i++)
        step->earlier[i] += ratio * reset * recurrent[i] * state[i];
}

static void share_unit(const Step *step, size_t unit)
{
    const size_t units = step->of->units;
    const bool is_lstm = step->of->is_lstm;
    const float *part = step->record + unit;
    /* The new memory of an LSTM, and the new state of a GRU, is the sum of these two. */
    const float kept = is_lstm ? part[2 * units] * part[TL_CELL_MEMORY * units]
                               : part[0] * part[TL_CELL_STATE * units];
    const float added = is_lstm ? part[0] * part[3 * units] : (1 - part[0]) * part[2 * units];
    const float ratio = (step->carried[unit] + step->carried[units + unit]) /
                        tl_stabilise(kept + added, step->epsilon);
    if (is_lstm)
        step->carried[unit] = ratio * kept;
    else
        step->earlier[unit] += ratio * kept;
    share_candidate(step, unit, ratio * added, is_lstm ? 1 : part[units]);
}

static void share_row(const TlDirection *of, size_t row, float epsilon)
{
    const TlCall *call = of->call;
    const size_t units = of->units;
    float *carried = memset(call->scratch, 0, 2 * units * sizeof(float));
    for (size_t turn = of->n_steps; turn-- > 0;) {
        const size_t line = row * of->n_steps + tl_direction_step(of, turn);
        const float *above = tl_direction_output(of, call->out.gradient, row, turn);
        if (above != NULL)
            tl_floats_add(carried + units, above, units);
        const Step step = {
            .of = of,
            .epsilon = epsilon,
            .record = of->records + line * of->record_size,
            .input = call->in[0].data + line * of->n_features,
            .below = call->in[0].gradient + line * of->n_features,
            .carried = carried,
            .earlier = memset(carried + 2 * units, 0, units * sizeof(float)),
        };
        for (size_t unit = 0; unit < units; unit++)
            share_unit(&step, unit);
        memcpy(carried + units, step.earlier, units * sizeof(float));
    }
}

void tl_recurrent_relevance(const TlCall *call, const TlRule *rule)
{
    for (int64_t direction = 0; direction < call->in[1].shape.dims[0]; direction++) {
        const TlDirection of = tl_direction_of(call, direction);
        for (size_t row = 0; row < of.n_rows; row++)
            share_row(&of, row, rule->epsilon);
    }
}
