/* One direction of an LSTM or a GRU, as its passes see it. */
#pragma once

#include "tl-maths.h"
#include "tl-operator.h"

typedef struct {
    const TlCall *call;
    const TlMaths *maths;
    bool is_lstm;
    size_t direction; /* 1 runs from the last step to the first */
    size_t n_rows, n_steps, n_features, units;
    size_t n_gates; /* of all units */
    const float *weights, *recurrent, *bias;
    /* [row][step][part][unit]; see tl-maths.h. */
    float *records;
    size_t record_size;
} TlDirection;

TlDirection tl_direction_of(const TlCall *call, size_t direction);
void tl_recurrent_relevance(const TlCall *call, const TlRule *rule);

/* The step of the input that is taken in turn `turn`. */
static inline size_t tl_direction_step(const TlDirection *self, size_t turn)
{
    return self->direction == 0 ? turn : self->n_steps - 1 - turn;
}

/* Where in `tensor`, the output or its gradient, the state after that turn is; NULL if nowhere. */
static inline float *tl_direction_output(const TlDirection *self, float *tensor, size_t row,
                                         size_t turn)
{
    const bool sequences = self->call->node->sequences;
    if (!sequences && turn + 1 < self->n_steps)
        return NULL;
    const size_t line = sequences ? row * self->n_steps + tl_direction_step(self, turn) : row;
    return tensor + (line * self->call->in[1].shape.dims[0] + self->direction) * self->units;
}
