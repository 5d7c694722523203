/* Measures an explanation. Every map is first summed over the same pieces of the input, so that
 * coarse and fine methods meet on equal terms. All chance here comes from one fixed seed. */
#include "tl-check.h"

#include "tl-graph.h"
#include "tl-parallel.h"
#include "tl-pieces.h"
#include "tl-ranks.h"
#include "tl-runner.h"
#include "tl-verdicts.h"

#include <math.h>

#define SEED 20240
#define RANDOM_NETWORKS 4
#define RANDOM_ORDERS 19
/* Past half, little of the input is left and every order ends in the same place. */
#define MOST_REMOVED 0.5

/* One map for each method, then one of the method under test for each random network. */
#define MAPS (TL_N_METHODS + RANDOM_NETWORKS)
/* The order of relevance comes first. */
#define ORDERS (1 + RANDOM_ORDERS)

/* By piece; NULL if the method does not apply. */
typedef struct {
    double *sums, *magnitudes;
} Map;

typedef struct {
    Map maps[MAPS];
    double curves[ORDERS][TL_DELETION_POINTS];
} Trial;

typedef struct {
    TlNetwork *network, *random_networks[RANDOM_NETWORKS];
    const TlMethod *method;
    size_t class_index;
    const float *const *inputs;
    size_t n_inputs;
    TlPieces pieces;
    Trial *trials; /* for each input */

    const TlProgress *progress;
    GMutex mutex; /* guards the rest */
    size_t n_started;
    GError *error;
} Study;

/* Normal weights and biases, each tensor with the root mean square that it had. */
static TlNetwork *randomise(const TlNetwork *trained, uint64_t stream)
{
    TlNetwork *network = tl_network_copy(trained);
    TlRandom random = tl_random_stream(SEED, stream);
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 1; node->op != &tl_op_batch_norm && i <= tl_node_n_weights(node); i++) {
            float *weights = tl_graph_value(network, node->inputs[i])->constant;
            const size_t count = tl_graph_value_size(network, node->inputs[i]);
            double squares = 0;
            for (size_t w = 0; w < count; w++)
                squares += (double)weights[w] * weights[w];
            for (size_t w = 0; w < count; w++)
                weights[w] = (float)(sqrt(squares / (double)count) * tl_random_normal(&random));
        }
    }
    return network;
}

/* Reports progress. False once the study is cancelled. */
static bool start_item(Study *study)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&study->mutex);
    const double fraction =
        (double)study->n_started++ / (double)(study->n_inputs * (MAPS + ORDERS));
    return study->error == NULL && tl_progress_step(study->progress, fraction,
                                                    _("Checking the explanation"), &study->error);
}

static void make_map(size_t item, int32_t worker, void *user_data)
{
    Study *study = user_data;
    const size_t input = item / MAPS, index = item % MAPS;
    TlMethod method = *study->method;
    if (index < TL_N_METHODS && index != method.kind) {
        method.kind = (TlMethodKind)index;
        method.layer[0] = method.rules[0] = '\0';
    }
    TlNetwork *network =
        index < TL_N_METHODS ? study->network : study->random_networks[index - TL_N_METHODS];
    g_autoptr(TlExplainer) explainer =
        start_item(study) ? tl_explainer_new(network, &method, NULL) : NULL;
    if (explainer == NULL)
        return;
    const TlRelevance relevance =
        tl_explainer_run(explainer, study->inputs[input], study->class_index);
    Map *map = &study->trials[input].maps[index];
    map->sums = g_new(double, study->pieces.count);
    map->magnitudes = g_new(double, study->pieces.count);
    tl_pieces_sum(&study->pieces, relevance.spread, false, map->sums);
    tl_pieces_sum(&study->pieces, relevance.spread, true, map->magnitudes);
}

static size_t count_removed(const Study *study, size_t point)
{
    return (size_t)ceil(MOST_REMOVED * (double)(point * study->pieces.count) /
                        (TL_DELETION_POINTS - 1));
}

static double score(const Study *study, const float *logits)
{
    if (tl_network_n_outputs(study->network) > 1)
        return logits[study->class_index];
    return study->class_index == 0 ? -logits[0] : logits[0];
}

/* Pieces of equal relevance go in random order, so that their place on the input does not count. */
static void make_curve(size_t item, int32_t worker, void *user_data)
{
    Study *study = user_data;
    if (!start_item(study))
        return;
    const TlPieces *pieces = &study->pieces;
    Trial *trial = &study->trials[item / ORDERS];
    g_autofree size_t *order = g_new0(size_t, pieces->count);
    for (size_t i = 0; i < pieces->count; i++)
        order[i] = i;
    TlRandom random = tl_random_stream(SEED, RANDOM_NETWORKS + item);
    tl_random_shuffle(&random, order, pieces->count);
    if (item % ORDERS == 0)
        tl_order_descending(trial->maps[study->method->kind].sums, order, pieces->count);

    g_autoptr(TlRunner) runner = tl_runner_new(study->network, 1);
    g_autofree bool *removed = g_new0(bool, pieces->count);
    g_autofree float *rest = g_new(float, pieces->n_elements);
    for (size_t point = 0; point < TL_DELETION_POINTS; point++) {
        for (size_t i = 0; i < count_removed(study, point); i++)
            removed[order[i]] = true;
        tl_pieces_remove(pieces, removed, study->inputs[item / ORDERS], rest);
        trial->curves[item % ORDERS][point] = score(study, tl_runner_forward(runner, rest));
    }
}

static void sum_up_deletion(const Study *study, TlCheck *check)
{
    const double n_inputs = (double)study->n_inputs;
    double wins = 0;
    for (const Trial *trial = study->trials; trial < study->trials + study->n_inputs; trial++) {
        double areas[ORDERS] = {0};
        for (size_t point = 0; point < TL_DELETION_POINTS; point++) {
            check->deletion.fraction[point] =
                (double)count_removed(study, point) / (double)study->pieces.count;
            check->deletion.by_relevance[point] += trial->curves[0][point] / n_inputs;
            for (size_t order = 0; order < ORDERS; order++)
                areas[order] += trial->curves[order][point];
            for (size_t order = 1; order < ORDERS; order++)
                check->deletion.by_chance[point] +=
                    trial->curves[order][point] / n_inputs / RANDOM_ORDERS;
        }
        for (size_t order = 1; order < ORDERS; order++)
            wins += areas[0] == areas[order] ? 0.5 : areas[0] < areas[order];
    }
    check->deletion.wins = wins / n_inputs / RANDOM_ORDERS;
}

/* The mean rank correlation of the map under test with maps `first` to `end` - 1, where defined. */
static double compare(const Study *study, size_t first, size_t end, bool magnitudes)
{
    double sum = 0, count = 0;
    for (const Trial *trial = study->trials; trial < study->trials + study->n_inputs; trial++) {
        const Map *own = &trial->maps[study->method->kind];
        for (const Map *other = trial->maps + first; other < trial->maps + end; other++) {
            if (other->sums == NULL)
                continue;
            const double correlation = tl_rank_correlation(
                magnitudes ? own->magnitudes : own->sums,
                magnitudes ? other->magnitudes : other->sums, study->pieces.count);
            sum += isnan(correlation) ? 0 : correlation;
            count += !isnan(correlation);
        }
    }
    return count > 0 ? sum / count : NAN;
}

static TlCheck *sum_up(const Study *study)
{
    TlCheck *check = g_new0(TlCheck, 1);
    const size_t own = study->method->kind;
    check->n_inputs = study->n_inputs;
    sum_up_deletion(study, check);
    /* By magnitude: random weights turn signs at random, which would hide a copy of the input. */
    check->randomisation.similarity = compare(study, TL_N_METHODS, MAPS, true);
    const bool is_blank = isnan(compare(study, own, own + 1, true));
    if (isnan(check->randomisation.similarity) && !is_blank)
        check->randomisation.similarity = 0;
    for (size_t kind = 0; kind < TL_N_METHODS; kind++)
        check->agreement.similarity[kind] =
            kind != own ? compare(study, kind, kind + 1, false) : NAN;
    tl_check_judge(check);
    return check;
}

static void clear_study(Study *study)
{
    for (size_t input = 0; input < study->n_inputs; input++) {
        for (size_t index = 0; index < MAPS; index++) {
            g_free(study->trials[input].maps[index].sums);
            g_free(study->trials[input].maps[index].magnitudes);
        }
    }
    for (size_t i = 0; i < RANDOM_NETWORKS; i++)
        tl_network_unref(study->random_networks[i]);
    g_free(study->trials);
    tl_pieces_clear(&study->pieces);
    g_mutex_clear(&study->mutex);
}

TlCheck *tl_check_run(TlNetwork *network, const TlMethod *method, size_t class_index,
                      const float *const *inputs, size_t n_inputs, int32_t n_threads,
                      const TlProgress *progress, GError **error)
{
    if (n_inputs == 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("there is no input to check"));
    if (class_index >= MAX(tl_network_n_outputs(network), 2))
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("the network has no class %zu"),
                            class_index);
    TlExplainer *applies = tl_explainer_new(network, method, error);
    if (applies == NULL)
        return NULL;
    tl_explainer_free(applies);

    Study study = {network,
                   .method = method,
                   .class_index = class_index,
                   .inputs = inputs,
                   .n_inputs = n_inputs,
                   .trials = g_new0(Trial, n_inputs),
                   .progress = progress};
    g_mutex_init(&study.mutex);
    tl_pieces_init(&study.pieces, &network->input_shape, method->patch);
    for (size_t i = 0; i < RANDOM_NETWORKS; i++)
        study.random_networks[i] = randomise(network, i);
    tl_parallel_for(n_inputs * MAPS, n_threads, make_map, &study);
    tl_parallel_for(n_inputs * ORDERS, n_threads, make_curve, &study);
    TlCheck *check = study.error == NULL ? sum_up(&study) : NULL;
    if (check == NULL)
        g_propagate_error(error, study.error);
    clear_study(&study);
    return check;
}

void tl_check_free(TlCheck *check)
{
    if (check == NULL)
        return;
    g_free(check->deletion.sentence);
    g_free(check->randomisation.sentence);
    g_free(check->agreement.sentence);
    g_free(check);
}
