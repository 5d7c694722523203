/* Shuffles, batches, schedules the learning rate and stops early. */
#include "tl-passes.h"

#include "tl-inputs.h"
#include "tl-model-info.h"
#include "tl-parallel.h"
#include "tl-trainer.h"

#include <math.h>

typedef struct {
    TlFit *fit;
    const TlTask *task;
    const TlWatch *watch;
    const TlReduced *reduced; /* with it, `order` and `batch` hold its rows */
    TlTrainer *trainer;
    TlInputs *inputs;
    double class_weights[TL_MAX_CLASSES];
    size_t *order;
    size_t n_samples;
    size_t batch_size;
    TlRandom random;
    const size_t *batch; /* the current one's samples */
    uint64_t batch_seed;
    size_t n_steps;
    float **tensors;
} Loop;

static void loop_clear(Loop *loop)
{
    for (size_t i = 0; i < loop->batch_size; i++)
        tl_floats_free(loop->tensors[i]);
    g_free(loop->tensors);
    g_free(loop->order);
    tl_inputs_free(loop->inputs);
    g_clear_pointer(&loop->trainer, tl_trainer_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Loop, loop_clear)

static size_t label_of(const Loop *loop, size_t sample)
{
    return loop->task->labels[loop->fit->dataset->samples[sample].person];
}

static double weight_of(const Loop *loop, size_t sample)
{
    const double *weights = loop->task->weights;
    return loop->class_weights[label_of(loop, sample)] *
           (weights != NULL ? weights[loop->fit->dataset->samples[sample].person] : 1);
}

/* So that every class weighs the same in all. */
static void weigh_classes(Loop *loop)
{
    double totals[TL_MAX_CLASSES] = {0};
    for (size_t k = 0; k < loop->task->n_classes; k++)
        loop->class_weights[k] = 1;
    if (!loop->fit->dataset->recipe->training.class_weights)
        return;
    for (size_t i = 0; i < loop->n_samples; i++)
        totals[label_of(loop, loop->order[i])] += weight_of(loop, loop->order[i]);
    for (size_t k = 0; k < loop->task->n_classes; k++)
        if (totals[k] > 0)
            loop->class_weights[k] = (double)loop->n_samples / totals[k];
}

static TlCase case_of(const Loop *loop, size_t item)
{
    if (loop->reduced != NULL)
        return loop->reduced->table->cases[item];
    return (TlCase){.label = label_of(loop, item), .weight = weight_of(loop, item)};
}

static bool load_input(size_t item, int32_t worker, void *user_data, GError **error)
{
    Loop *loop = user_data;
    if (loop->reduced != NULL) {
        const TlVectors *table = loop->reduced->table;
        memcpy(loop->tensors[item], tl_vectors_row(table, loop->batch[item]),
               table->n_columns * sizeof(float));
        return true;
    }
    if (tl_inputs_get(loop->inputs, worker, loop->batch[item], loop->tensors[item], error) == NULL)
        return false;
    TlRandom random = tl_random_stream(loop->batch_seed, item);
    tl_augment(loop->fit->dataset->recipe, &random, loop->tensors[item]);
    return true;
}

static bool run_pass(Loop *loop, TlPass *pass, GError **error)
{
    const TlTraining *training = &loop->fit->dataset->recipe->training;
    g_autofree int32_t *labels = g_new(int32_t, loop->batch_size);
    g_autofree float *weights = g_new(float, loop->batch_size);
    tl_random_shuffle(&loop->random, loop->order, loop->n_samples);
    double sum = 0;
    size_t n_seen = 0;
    /* Batch norm cannot use a last batch of one. */
    while (n_seen + 2 <= loop->n_samples) {
        const size_t count = MIN(loop->batch_size, loop->n_samples - n_seen);
        const double done = ((double)pass->pass + (double)n_seen / (double)loop->n_samples) /
                            (double)pass->n_passes;
        loop->batch = loop->order + n_seen;
        loop->batch_seed = tl_random_next(&loop->random);
        /* Threads would cost more than they save on small inputs that are only read back. */
        const TlDataset *dataset = loop->fit->dataset;
        const bool cheap =
            dataset->pictures != NULL && tl_recipe_input_size(dataset->recipe) < 16384;
        const int32_t n_threads = cheap ? 1 : loop->watch->n_threads;
        if (!tl_progress_step(&loop->watch->progress, done, _("Training"), error) ||
            !tl_parallel_try(count, n_threads, load_input, loop, NULL, NULL, error))
            return false;
        for (size_t i = 0; i < count; i++) {
            const TlCase own = case_of(loop, loop->batch[i]);
            labels[i] = (int32_t)own.label;
            weights[i] = (float)own.weight;
        }
        const double rate = training->learning_rate *
                            (training->cosine ? (1 + cos(G_PI * done)) / 2 : 1) /
                            (1 + training->rate_decay * (double)loop->n_steps++);
        sum += (double)count * tl_trainer_step(loop->trainer, (const float *const *)loop->tensors,
                                               labels, weights, count, rate);
        n_seen += count;
    }
    pass->loss = sum / (double)n_seen;
    return isfinite(pass->loss) ||
           tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s: training diverged in pass %zu; try a lower learning rate"),
                   loop->fit->dataset->recipe->name, pass->pass + 1);
}

static bool validate(const Loop *loop, TlPass *pass, GError **error)
{
    const GArray *validation = loop->fit->validation;
    const size_t *samples = (const void *)validation->data;
    const size_t n_classes = loop->task->n_classes;
    g_autofree float *logits = g_new(float, validation->len *n_classes);
    const TlProgress quiet = {.cancellable = loop->watch->progress.cancellable};
    TlFit whole = *loop->fit;
    g_autoptr(TlNetwork) network = whole.network =
        loop->reduced != NULL ? tl_network_chain(loop->reduced->front, loop->fit->network, error)
                              : tl_network_ref(loop->fit->network);
    if (network == NULL || !tl_fit_predict(&whole, samples, validation->len, logits,
                                           loop->watch->n_threads, &quiet, error))
        return false;
    double sum = 0;
    double total = 0;
    for (size_t i = 0; i < validation->len; i++) {
        double probabilities[TL_MAX_CLASSES];
        tl_softmax(logits + i * n_classes, n_classes, 1, probabilities);
        sum -= weight_of(loop, samples[i]) *
               log(MAX(probabilities[label_of(loop, samples[i])], 1e-30));
        total += weight_of(loop, samples[i]);
    }
    pass->validation_loss = sum / total;
    return true;
}

static bool run_passes(Loop *loop, GError **error)
{
    TlFit *fit = loop->fit;
    const TlTraining *training = &fit->dataset->recipe->training;
    g_autoptr(TlNetwork) best = NULL;
    TlPass best_pass = {.validation_loss = INFINITY};
    for (size_t index = 0; index < training->passes; index++) {
        TlPass pass = {index, training->passes, NAN, NAN};
        if (!run_pass(loop, &pass, error) ||
            (fit->validation->len > 0 && !validate(loop, &pass, error)))
            return false;
        g_array_append_val(fit->history, pass);
        if (loop->watch->on_pass != NULL)
            loop->watch->on_pass(&pass, loop->watch->user_data);
        if (pass.validation_loss < best_pass.validation_loss) {
            g_clear_pointer(&best, tl_network_unref);
            best = tl_network_copy(fit->network);
            best_pass = pass;
        } else if (best != NULL && training->patience > 0 &&
                   index - best_pass.pass >= training->patience) {
            break;
        }
    }
    if (best != NULL) {
        tl_network_unref(fit->network);
        fit->network = g_steal_pointer(&best);
    }
    return true;
}

static bool build_network(TlFit *fit, const TlShape *input, size_t n_classes, uint64_t seed,
                          GError **error)
{
    const TlRecipe *recipe = fit->dataset->recipe;
    GError *cause = NULL;
    fit->network = tl_network_new_from_layers(input, recipe->layers, n_classes, seed, &cause);
    if (!tl_check(error, cause, recipe->name))
        return false;
    return tl_network_n_outputs(fit->network) == n_classes ||
           tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s: the last layer has %zu outputs for %zu classes; leave out its “units”"),
                   recipe->name, tl_network_n_outputs(fit->network), n_classes);
}

static void order_rows(Loop *loop)
{
    loop->n_samples = loop->reduced->table->n_rows;
    loop->order = g_renew(size_t, loop->order, loop->n_samples);
    for (size_t i = 0; i < loop->n_samples; i++)
        loop->order[i] = i;
}

bool tl_passes_run(TlFit *fit, const TlTask *task, const TlShape *input, const GArray *samples,
                   const TlReduced *reduced, uint64_t seed, const TlWatch *watch, GError **error)
{
    const TlRecipe *recipe = fit->dataset->recipe;
    if (!build_network(fit, input, task->n_classes, seed, error))
        return false;
    g_auto(Loop) loop = {
        .fit = fit,
        .task = task,
        .watch = watch,
        .reduced = reduced,
        .inputs = tl_inputs_new(fit->dataset, fit->fitted),
        .order = g_memdup2(samples->data, samples->len * sizeof(size_t)),
        .n_samples = samples->len,
        .batch_size = MIN(recipe->training.batch, samples->len),
        .random = tl_random_stream(seed, 1),
    };
    loop.tensors = g_new(float *, loop.batch_size);
    for (size_t i = 0; i < loop.batch_size; i++)
        loop.tensors[i] = tl_floats_new(tl_shape_size(input));
    weigh_classes(&loop);
    if (reduced != NULL)
        order_rows(&loop);
    const TlTrainerOptions options = {
        .max_batch = loop.batch_size,
        .conv_l2 = recipe->training.conv_l2,
        .weight_decay = recipe->training.weight_decay,
        .seed = seed,
        .n_threads = watch->n_threads,
    };
    loop.trainer = tl_trainer_new(fit->network, &options, error);
    return loop.trainer != NULL && run_passes(&loop, error);
}
