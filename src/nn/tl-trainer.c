/* Trains in two parts. The trunk, up to the first dense or recurrent layer, batch norm or dropout,
 * takes each sample alone, on any thread. The head takes the batch whole. The trunk's gradients are
 * kept for each sample and added in order, so the number of threads changes no bit of the result.
 */
#include "tl-trainer.h"

#include "tl-adam.h"

#include "tl-maths.h"
#include "tl-memory.h"
#include "tl-merge.h"
#include "tl-parallel.h"
#include "tl-pass.h"

#include <math.h>

#define MAX_BATCH 4096
#define MAX_FLOATS ((size_t)1 << 30)
/* A large layer's gradient is made and used in patches that stay in the second-level cache. */
#define PATCH_ROWS 128
#define PATCH_COLUMNS 1024

/* A node with weights: one piece of the update. */
typedef struct {
    const TlNode *node;
    const TlFusion *fusion; /* NULL unless it is block `block` of the trunk's step `step` */
    int32_t step, block;
    bool in_head, is_large;
    float *gradients[TL_MAX_INPUTS], *moments[TL_MAX_INPUTS];
    double penalty; /* its part of the last loss */
} Layer;

struct TlTrainer {
    TlNetwork *network;
    TlTrainerOptions options;
    TlPlan *trunk;
    TlPass **samples;
    TlPass *head;
    GArray *handed_over; /* the values that the head takes from the trunk */
    GArray *layers;
    float *patches; /* one for each thread, if there is a large layer */
                    /* Of the step under way. */
    const Layer *large;
    const float *const *inputs;
    size_t n_samples;
    TlAdamStep adam;
};

static int32_t find_head(const TlNetwork *network)
{
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlFamily family = tl_graph_node(network, n)->op->family;
        if (family == TL_FAMILY_DENSE || family == TL_FAMILY_RECURRENT ||
            family == TL_FAMILY_BATCH_NORM || family == TL_FAMILY_DROPOUT)
            return n;
    }
    return tl_graph_n_nodes(network);
}

static GArray *find_handed_over(const TlNetwork *network, int32_t head)
{
    GArray *values = g_array_new(FALSE, FALSE, sizeof(int32_t));
    for (int32_t v = 0; v < tl_graph_n_values(network); v++) {
        const TlValue *value = tl_graph_value(network, v);
        if (value->constant == NULL && value->producer < head &&
            (value->last_user >= head || v == network->output))
            g_array_append_val(values, v);
    }
    return values;
}

static void clear_layer(void *data)
{
    Layer *layer = data;
    for (int32_t i = 0; i < TL_MAX_INPUTS; i++) {
        tl_floats_free(layer->moments[i]);
        if (!layer->in_head)
            tl_floats_free(layer->gradients[i]);
    }
}

static void add_layer(TlTrainer *trainer, Layer layer)
{
    const TlCall call = tl_graph_call(trainer->network, layer.node);
    layer.is_large = tl_call_is_large_dense(&call);
    if (layer.is_large && trainer->patches == NULL)
        trainer->patches =
            tl_floats_new((size_t)trainer->options.n_threads * PATCH_ROWS * PATCH_COLUMNS);
    for (int32_t i = 1; i <= tl_node_n_weights(layer.node); i++) {
        const size_t count = tl_graph_value_size(trainer->network, layer.node->inputs[i]);
        layer.moments[i] = tl_tensor_memory_new(2 * count);
        layer.gradients[i] = layer.in_head ? tl_pass_gradient(trainer->head, layer.node->inputs[i])
                                           : tl_floats_new(count);
    }
    /* Later layers are usually larger, and threads finish together if those start first. */
    if (tl_node_n_weights(layer.node) > 0)
        g_array_prepend_val(trainer->layers, layer);
}

static void find_layers(TlTrainer *trainer, int32_t head)
{
    trainer->layers = g_array_new(FALSE, FALSE, sizeof(Layer));
    g_array_set_clear_func(trainer->layers, clear_layer);
    for (int32_t s = 0; s < trainer->trunk->n_steps; s++) {
        const TlStep *step = &trainer->trunk->steps[s];
        if (step->fusion == NULL)
            add_layer(trainer, (Layer){step->node});
        for (int32_t block = 0; step->fusion != NULL && block < step->fusion->n_blocks; block++)
            add_layer(trainer, (Layer){step->fusion->convs[block], step->fusion, s, block});
    }
    for (int32_t n = head; n < tl_graph_n_nodes(trainer->network); n++)
        add_layer(trainer, (Layer){tl_graph_node(trainer->network, n), .in_head = true});
}

TlTrainer *tl_trainer_new(TlNetwork *network, const TlTrainerOptions *options, GError **error)
{
    if (options->max_batch < 2 || options->max_batch > MAX_BATCH)
        return tl_fail_null(error, TL_ERROR_LIMIT, _("a batch must hold 2 to %d samples"),
                            MAX_BATCH);
    if (!tl_network_has_gradient(network))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("decision trees cannot be trained by gradients"));
    g_autoptr(TlNetwork) merged = tl_network_merge(network);
    const int32_t head = find_head(merged);
    const int32_t n_threads = MIN(tl_thread_count(options->n_threads), (int32_t)options->max_batch);
    const TlPlanOptions trunk_options = {.n_left_out = tl_graph_n_nodes(merged) - head,
                                         .weight_gradients = true,
                                         .n_workers = n_threads};
    const TlPlanOptions head_options = {.first_node = head,
                                        .max_batch = options->max_batch,
                                        .training = true,
                                        .weight_gradients = true,
                                        .but_large_weights = true,
                                        .n_threads = n_threads};
    g_autoptr(TlPlan) trunk = tl_plan_new(merged, &trunk_options);
    g_autoptr(TlPlan) head_plan = tl_plan_new(merged, &head_options);
    if (tl_plan_pass_size(trunk) * options->max_batch + tl_plan_pass_size(head_plan) > MAX_FLOATS)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("a batch of %zu needs more than 4 GiB for this network"),
                            options->max_batch);

    TlTrainer *trainer = g_new0(TlTrainer, 1);
    trainer->network = tl_network_ref(merged);
    trainer->options = *options;
    trainer->options.n_threads = n_threads;
    trainer->trunk = tl_plan_ref(trunk);
    trainer->samples = g_new(TlPass *, options->max_batch);
    for (size_t i = 0; i < options->max_batch; i++)
        trainer->samples[i] = tl_pass_new(trunk);
    trainer->head = tl_pass_new(head_plan);
    trainer->handed_over = find_handed_over(merged, head);
    find_layers(trainer, head);
    return trainer;
}

void tl_trainer_free(TlTrainer *trainer)
{
    if (trainer == NULL)
        return;
    g_array_unref(trainer->layers);
    g_array_unref(trainer->handed_over);
    for (size_t i = 0; i < trainer->options.max_batch; i++)
        tl_pass_free(trainer->samples[i]);
    tl_floats_free(trainer->patches);
    g_free(trainer->samples);
    tl_pass_free(trainer->head);
    tl_plan_unref(trainer->trunk);
    tl_network_unref(trainer->network);
    g_free(trainer);
}

static void trunk_forward(size_t sample, int32_t worker, void *user_data)
{
    const TlTrainer *trainer = user_data;
    TlPass *pass = trainer->samples[sample];
    tl_pass_forward(pass, worker, trainer->inputs[sample]);
    for (guint i = 0; i < trainer->handed_over->len; i++) {
        const int32_t value = g_array_index(trainer->handed_over, int32_t, i);
        const size_t count = tl_graph_value_size(trainer->network, value);
        memcpy(tl_pass_data(trainer->head, value) + sample * count, tl_pass_data(pass, value),
               count * sizeof(float));
    }
}

static void trunk_backward(size_t item, int32_t worker, void *user_data)
{
    const TlTrainer *trainer = user_data;
    /* The samples that went forward last are still in the cache. */
    const size_t sample = trainer->n_samples - 1 - item;
    TlPass *pass = trainer->samples[sample];
    tl_pass_clear_gradients(pass);
    for (guint i = 0; i < trainer->handed_over->len; i++) {
        const int32_t value = g_array_index(trainer->handed_over, int32_t, i);
        const size_t count = tl_graph_value_size(trainer->network, value);
        float *gradient = tl_pass_gradient(pass, value);
        if (gradient != NULL)
            memcpy(gradient, tl_pass_gradient(trainer->head, value) + sample * count,
                   count * sizeof(float));
    }
    tl_pass_backward(pass, worker);
}

/* Returns one sample's cross-entropy times `weight`, and writes its gradient. A lone logit is the
 * log odds of class 1, which is the same as giving class 0 a logit of zero. */
static double cross_entropy(const float *logits, size_t count, int32_t label, double weight,
                            float *gradient)
{
    const int32_t first_class = count == 1 ? 1 : 0;
    g_assert(label >= 0 && (size_t)label < count + first_class);
    double greatest = count == 1 ? 0 : logits[0];
    for (size_t k = 0; k < count; k++)
        greatest = MAX(greatest, logits[k]);
    double sum = count == 1 ? exp(-greatest) : 0;
    for (size_t k = 0; k < count; k++)
        sum += exp(logits[k] - greatest);
    for (size_t k = 0; gradient != NULL && k < count; k++)
        gradient[k] = (float)(weight * (exp(logits[k] - greatest) / sum -
                                        (k + first_class == (size_t)label)));
    return weight * (greatest + log(sum) - (label < first_class ? 0 : logits[label - first_class]));
}

static double run_head(TlTrainer *trainer, const int32_t *labels, const float *weights)
{
    TlRandom random = tl_random_stream(trainer->options.seed, trainer->adam.step);
    tl_pass_forward_batch(trainer->head, trainer->n_samples, tl_random_next(&random));
    tl_pass_clear_gradients(trainer->head);
    const size_t count = tl_network_n_outputs(trainer->network);
    const float *logits = tl_pass_data(trainer->head, trainer->network->output);
    float *gradient = tl_pass_gradient(trainer->head, trainer->network->output);
    double total_weight = 0, loss = 0;
    for (size_t i = 0; i < trainer->n_samples; i++)
        total_weight += weights[i];
    for (size_t i = 0; total_weight > 0 && i < trainer->n_samples; i++)
        loss += cross_entropy(logits + i * count, count, labels[i], weights[i] / total_weight,
                              gradient != NULL ? gradient + i * count : NULL);
    tl_pass_backward(trainer->head, 0);
    return loss;
}

static void sum_trunk_gradients(const TlTrainer *trainer, const Layer *layer)
{
    if (layer->fusion != NULL) {
        const float *gradients[MAX_BATCH];
        for (size_t sample = 0; sample < trainer->n_samples; sample++)
            gradients[sample] = tl_pass_fused_gradient(trainer->samples[sample], layer->step);
        tl_fusion_sum_gradients(layer->fusion, layer->block, gradients, trainer->n_samples,
                                layer->gradients[1], layer->gradients[2]);
        return;
    }
    for (int32_t i = 1; i <= tl_node_n_weights(layer->node); i++) {
        const int32_t value = layer->node->inputs[i];
        const size_t count = tl_graph_value_size(trainer->network, value);
        memset(layer->gradients[i], 0, count * sizeof(float));
        for (size_t sample = 0; sample < trainer->n_samples; sample++)
            tl_floats_add(layer->gradients[i], tl_pass_gradient(trainer->samples[sample], value),
                          count);
    }
}

static void update_layer(size_t index, int32_t worker, void *user_data)
{
    const TlTrainer *trainer = user_data;
    Layer *layer = &g_array_index(trainer->layers, Layer, index);
    if (!layer->in_head)
        sum_trunk_gradients(trainer, layer);
    const bool is_conv = layer->node->op == &tl_op_conv || layer->node->op == &tl_op_normed_conv;
    layer->penalty = 0;
    for (int32_t i = layer->is_large ? 2 : 1; i <= tl_node_n_weights(layer->node); i++) {
        float *weights = tl_graph_value(trainer->network, layer->node->inputs[i])->constant;
        const size_t count = tl_graph_value_size(trainer->network, layer->node->inputs[i]);
        TlAdamStep adam = trainer->adam;
        adam.l2 = is_conv && i == 1 ? trainer->options.conv_l2 : 0;
        for (size_t w = 0; adam.l2 != 0 && w < count; w++)
            layer->penalty += adam.l2 * weights[w] * weights[w];
        tl_adam_update(&adam, weights, layer->gradients[i], layer->moments[i],
                       layer->moments[i] + count, count);
    }
    if (layer->fusion != NULL)
        tl_plan_pack_weights(trainer->trunk, layer->fusion, layer->block);
}

/* Some columns of a large dense layer's weights, whose gradient is never whole in memory. */
static void update_columns(size_t item, int32_t worker, void *user_data)
{
    const TlTrainer *trainer = user_data;
    const TlNode *node = trainer->large->node;
    const TlValue *weights = tl_graph_value(trainer->network, node->inputs[1]);
    const size_t units = weights->shape.dims[0], features = weights->shape.dims[1];
    const size_t n_rows =
        trainer->n_samples * tl_graph_value(trainer->network, node->output)->shape.dims[0];
    const size_t first = item * PATCH_COLUMNS, width = MIN(PATCH_COLUMNS, features - first);
    float *patch = trainer->patches + (size_t)worker * PATCH_ROWS * PATCH_COLUMNS;
    float *moments = trainer->large->moments[1];
    for (size_t unit = 0; unit < units; unit += PATCH_ROWS) {
        const size_t height = MIN(PATCH_ROWS, units - unit);
        tl_multiply(
            &(TlProduct){height,
                         width,
                         n_rows,
                         {tl_pass_gradient(trainer->head, node->output) + unit, units, true},
                         {tl_pass_data(trainer->head, node->inputs[0]) + first, features},
                         patch,
                         width},
            1);
        for (size_t row = 0, at = unit * features + first; row < height; row++, at += features)
            tl_adam_update(&trainer->adam, weights->constant + at, patch + row * width,
                           moments + at, moments + units * features + at, width);
    }
}

static void update_large_layers(TlTrainer *trainer)
{
    for (guint i = 0; i < trainer->layers->len; i++) {
        trainer->large = &g_array_index(trainer->layers, Layer, i);
        const TlShape *shape =
            &tl_graph_value(trainer->network, trainer->large->node->inputs[1])->shape;
        if (trainer->large->is_large)
            tl_parallel_for((shape->dims[1] + PATCH_COLUMNS - 1) / PATCH_COLUMNS,
                            trainer->options.n_threads, update_columns, trainer);
    }
}

double tl_trainer_step(TlTrainer *trainer, const float *const *inputs, const int32_t *labels,
                       const float *weights, size_t n, double learning_rate)
{
    g_return_val_if_fail(n >= 2 && n <= trainer->options.max_batch, NAN);
    const int32_t n_threads = trainer->options.n_threads;
    trainer->inputs = inputs;
    trainer->n_samples = n;
    trainer->adam = (TlAdamStep){.step = trainer->adam.step + 1,
                                 .learning_rate = learning_rate,
                                 .weight_decay = trainer->options.weight_decay};
    tl_parallel_for(n, n_threads, trunk_forward, trainer);
    double loss = run_head(trainer, labels, weights);
    tl_parallel_for(n, n_threads, trunk_backward, trainer);
    tl_parallel_for(trainer->layers->len, n_threads, update_layer, trainer);
    update_large_layers(trainer);
    for (guint i = 0; i < trainer->layers->len; i++)
        loss += g_array_index(trainer->layers, Layer, i).penalty;
    return loss;
}
