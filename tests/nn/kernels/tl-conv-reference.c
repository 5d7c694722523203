/* The plain loops of the reference stack. */
#include "tl-conv-reference.h"

#include <math.h>

#define CLOSE 2e-5

static float *random_floats(TlRandom *random, size_t count, double deviation)
{
    float *values = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(deviation * tl_random_normal(random));
    return values;
}

TlReference *tl_reference_new(const TlConvShape *shape, TlRandom *random)
{
    TlReference *reference = g_new0(TlReference, 1);
    reference->n_blocks = shape->n_blocks;
    for (int32_t b = 0; b < shape->n_blocks; b++) {
        TlReferenceBlock *block = &reference->blocks[b];
        *block = (TlReferenceBlock){shape->height >> b, shape->width >> b, shape->channels[b],
                                    shape->channels[b + 1]};
        block->in_size = (size_t)block->n_in * block->height * block->width;
        block->unpooled_size = (size_t)block->n_out * block->height * block->width;
        block->out_size = (size_t)block->n_out * (block->height / 2) * (block->width / 2);
        block->n_weights = (size_t)block->n_out * block->n_in * 9;
        block->weights = random_floats(random, block->n_weights, sqrt(1.0 / (9 * block->n_in)));
        block->bias = random_floats(random, block->n_out, 0.2);
        block->unpooled = g_new(double, block->unpooled_size);
        block->pooled = g_new(double, block->out_size);
        block->winners = g_new(size_t, block->out_size);
        block->weight_gradient = g_new0(double, block->n_weights);
        block->bias_gradient = g_new0(double, block->n_out);
    }
    reference->input = g_new(double, reference->blocks[0].in_size);
    return reference;
}

void tl_reference_free(TlReference *reference)
{
    for (int32_t b = 0; b < reference->n_blocks; b++) {
        const TlReferenceBlock *block = &reference->blocks[b];
        g_free(block->weights);
        g_free(block->bias);
        g_free(block->unpooled);
        g_free(block->pooled);
        g_free(block->winners);
        g_free(block->weight_gradient);
        g_free(block->bias_gradient);
    }
    g_free(reference->input);
    g_free(reference->is_fragile);
    g_free(reference);
}

/* A product in the sum for one unpooled value. */
typedef struct {
    size_t input, weight;
} Term;

static size_t list_terms(const TlReferenceBlock *block, size_t unpooled, Term *terms)
{
    const int32_t height = block->height, width = block->width, at = (int32_t)unpooled;
    const int32_t out = at / (height * width), y = at / width % height, x = at % width;
    size_t count = 0;
    for (int32_t row = MAX(y - 1, 0); row < MIN(y + 2, height); row++)
        for (int32_t column = MAX(x - 1, 0); column < MIN(x + 2, width); column++)
            for (int32_t in = 0; in < block->n_in; in++)
                terms[count++] =
                    (Term){(in * height + row) * width + column,
                           ((out * block->n_in + in) * 3 + row - y + 1) * 3 + column - x + 1};
    return count;
}

static size_t channel_of(const TlReferenceBlock *block, size_t unpooled)
{
    return unpooled / ((size_t)block->height * block->width);
}

/* Before ReLU. Returns whether the choice was close. */
static bool pool(TlReferenceBlock *block, size_t i)
{
    const size_t width = block->width, across = width / 2, down = block->height / 2;
    const size_t corner =
        (i / (down * across) * block->height + i / across % down * 2) * width + i % across * 2;
    const size_t cell[4] = {corner, corner + 1, corner + width, corner + width + 1};
    size_t winner = corner;
    for (size_t k = 1; k < 4; k++)
        if (block->unpooled[cell[k]] > block->unpooled[winner])
            winner = cell[k];
    const double largest = block->unpooled[winner];
    block->winners[i] = winner;
    block->pooled[i] = MAX(largest, 0);

    bool is_close = fabs(largest) < CLOSE;
    for (size_t k = 0; k < 4; k++) {
        const double gap = largest - block->unpooled[cell[k]];
        is_close |= largest > 0 && gap > 0 && gap < CLOSE;
    }
    return is_close;
}

/* Returns which outputs are fragile. */
static bool *forward_block(TlReferenceBlock *block, const double *input, const bool *in_is_fragile)
{
    g_autofree Term *terms = g_new(Term, 9 * block->n_in);
    for (size_t i = 0; i < block->unpooled_size; i++) {
        double sum = block->bias[channel_of(block, i)];
        for (size_t k = 0, n = list_terms(block, i, terms); k < n; k++)
            sum += input[terms[k].input] * block->weights[terms[k].weight];
        block->unpooled[i] = sum;
    }
    bool *is_fragile = g_new(bool, block->out_size);
    for (size_t i = 0; i < block->out_size; i++) {
        is_fragile[i] = pool(block, i);
        for (size_t k = 0, n = list_terms(block, block->winners[i], terms); k < n; k++)
            is_fragile[i] |= in_is_fragile[terms[k].input];
    }
    for (size_t i = 0; i < block->unpooled_size; i++)
        block->unpooled[i] = MAX(block->unpooled[i], 0);
    return is_fragile;
}

static const double *input_of(const TlReference *reference, int32_t b)
{
    return b > 0 ? reference->blocks[b - 1].pooled : reference->input;
}

void tl_reference_forward(TlReference *reference, const float *input)
{
    for (size_t i = 0; i < reference->blocks[0].in_size; i++)
        reference->input[i] = input[i];
    g_free(reference->is_fragile);
    reference->is_fragile = g_new0(bool, reference->blocks[0].in_size);
    for (int32_t b = 0; b < reference->n_blocks; b++) {
        g_autofree bool *before = reference->is_fragile;
        reference->is_fragile =
            forward_block(&reference->blocks[b], input_of(reference, b), before);
    }
}

static double by_rule(const TlConvRule *rule, double term)
{
    return rule->plain * term + rule->positive * MAX(term, 0);
}

static double *backward_block(TlReferenceBlock *block, const double *input, const double *signal,
                              const TlConvRule *rule, double *absorbed)
{
    g_autofree Term *terms = g_new(Term, 9 * block->n_in);
    double *result = g_new0(double, block->in_size);
    for (size_t i = 0; i < block->out_size; i++) {
        if (block->pooled[i] == 0 || signal[i] == 0)
            continue;
        const size_t out = channel_of(block, block->winners[i]);
        const Term *end = terms + list_terms(block, block->winners[i], terms);
        if (rule == NULL) {
            block->bias_gradient[out] += signal[i];
            for (const Term *t = terms; t < end; t++) {
                block->weight_gradient[t->weight] += signal[i] * input[t->input];
                result[t->input] += signal[i] * block->weights[t->weight];
            }
            continue;
        }
        double total = by_rule(rule, block->bias[out]);
        for (const Term *t = terms; t < end; t++)
            total += by_rule(rule, input[t->input] * block->weights[t->weight]);
        const double share = signal[i] / (total + copysign(rule->epsilon, total));
        for (const Term *t = terms; t < end; t++)
            result[t->input] += share * by_rule(rule, input[t->input] * block->weights[t->weight]);
        *absorbed += share * by_rule(rule, block->bias[out]);
    }
    return result;
}

double *tl_reference_backward(TlReference *reference, const float *output_signal,
                              const TlConvRule *rules, double *absorbed)
{
    const size_t out_size = reference->blocks[reference->n_blocks - 1].out_size;
    double *signal = g_new0(double, out_size);
    for (size_t i = 0; i < out_size; i++)
        signal[i] = output_signal[i];
    if (rules != NULL)
        *absorbed = 0;
    for (int32_t b = reference->n_blocks - 1; b >= 0; b--) {
        g_autofree double *above = signal;
        signal = backward_block(&reference->blocks[b], input_of(reference, b), above,
                                rules != NULL ? &rules[b] : NULL, absorbed);
    }
    return signal;
}
