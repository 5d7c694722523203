/* From a sample's index to the tensor that a network is trained on. */
#include "tl-inputs.h"

#include "tl-parallel.h"

#include <math.h>

typedef struct {
    TlRepresentation *representation;
    float *signals;
    float *picture;
} Scratch;

struct TlInputs {
    const TlDataset *dataset;
    const TlFitted *fitted;
    Scratch scratch[TL_MAX_THREADS];
};

TlInputs *tl_inputs_new(const TlDataset *dataset, const TlFitted *fitted)
{
    TlInputs *inputs = g_new0(TlInputs, 1);
    inputs->dataset = dataset;
    inputs->fitted = fitted;
    return inputs;
}

void tl_inputs_free(TlInputs *inputs)
{
    for (size_t i = 0; i < TL_MAX_THREADS; i++) {
        tl_representation_free(inputs->scratch[i].representation);
        tl_floats_free(inputs->scratch[i].signals);
        tl_floats_free(inputs->scratch[i].picture);
    }
    g_free(inputs);
}

float *tl_inputs_get(TlInputs *inputs, int32_t worker, size_t sample, float *out, GError **error)
{
    TlRecipe *recipe = inputs->dataset->recipe;
    const size_t size = tl_recipe_input_size(recipe);
    Scratch *scratch = &inputs->scratch[worker];
    if (scratch->representation == NULL)
        *scratch =
            (Scratch){tl_representation_new(recipe),
                      tl_floats_new(recipe->n_channels * recipe->n_samples), tl_floats_new(size)};
    if (out == NULL)
        out = scratch->picture;
    if (!tl_dataset_picture(inputs->dataset, sample, scratch->representation, scratch->signals, out,
                            error))
        return NULL;
    tl_fitted_standardise(inputs->fitted, out, size, out);
    return out;
}

static void add_noise(float *input, size_t size, double level, TlRandom *random)
{
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < size; i++) {
        sum += input[i];
        squares += (double)input[i] * input[i];
    }
    const double deviation = sqrt(MAX(squares - sum * sum / (double)size, 0) / (double)size);
    for (size_t i = 0; i < size; i++)
        input[i] += (float)(level * deviation * tl_random_normal(random));
}

static void blank_channel(const TlAxes *axes, int32_t channel, float *input)
{
    const size_t n_rows = tl_axes_length(axes, axes->rows);
    const size_t n_columns = tl_axes_length(axes, axes->columns);
    for (size_t row = 0; row < n_rows; row++)
        if (tl_axes_locate(axes, axes->rows, row).channel == channel)
            memset(input + row * n_columns, 0, n_columns * sizeof(float));
    for (size_t column = 0; column < n_columns; column++)
        if (tl_axes_locate(axes, axes->columns, column).channel == channel)
            for (size_t row = 0; row < n_rows; row++)
                input[row * n_columns + column] = 0;
}

void tl_augment(const TlRecipe *recipe, TlRandom *random, float *input)
{
    const TlTraining *training = &recipe->training;
    if (training->noise > 0)
        add_noise(input, tl_recipe_input_size(recipe), training->noise, random);
    for (size_t channel = 0; channel < recipe->n_channels; channel++)
        if (tl_random_uniform(random) < training->channel_dropout)
            blank_channel(&recipe->axes, (int32_t)channel, input);
}
