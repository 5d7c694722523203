/* Confusion counts, ROC curves, calibration and the bootstrap over people. */
#include "tl-metrics.h"

#include "tl-random.h"
#include "tl-stats.h"

#include <math.h>

#define N_RESAMPLES 1000
#define MAX_ROC_POINTS 400

static const struct {
    const char *name;
    const char *title;
} metrics[TL_N_METRICS] = {
    {"accuracy", N_("Accuracy")},
    {"sensitivity", N_("Sensitivity")},
    {"specificity", N_("Specificity")},
    {"precision", N_("Precision")},
    {"f1", N_("F1")},
    {"auc", N_("AUC")},
};

typedef struct {
    double score;
    size_t index;
} Ranked;

/* The scores with their ranking by each class that is scored, so that resampling need not sort. */
typedef struct {
    const TlScores *scores;
    size_t first_class;
    size_t n_scored;
    Ranked *rankings;
    double *confusion;
} Table;

const char *tl_metric_name(TlMetric metric)
{
    return metrics[metric].name;
}

const char *tl_metric_title(TlMetric metric)
{
    return _(metrics[metric].title);
}

TlScores *tl_scores_new(size_t n_classes, size_t positive)
{
    TlScores *scores = g_new(TlScores, 1);
    *scores = (TlScores){n_classes, positive, g_array_new(FALSE, FALSE, sizeof(TlScored)),
                         g_array_new(FALSE, FALSE, sizeof(double))};
    return scores;
}

void tl_scores_add(TlScores *scores, const TlScored *item, const double *probabilities)
{
    g_array_append_vals(scores->items, item, 1);
    g_array_append_vals(scores->probabilities, probabilities, (guint)scores->n_classes);
}

const double *tl_scores_row(const TlScores *scores, size_t index)
{
    return &g_array_index(scores->probabilities, double, index * scores->n_classes);
}

void tl_scores_free(TlScores *scores)
{
    if (scores == NULL)
        return;
    g_array_unref(scores->items);
    g_array_unref(scores->probabilities);
    g_free(scores);
}

static const TlScored *item_at(const TlScores *scores, size_t index)
{
    return &g_array_index(scores->items, TlScored, index);
}

static int compare_falling(const void *a, const void *b)
{
    const double x = ((const Ranked *)a)->score;
    const double y = ((const Ranked *)b)->score;
    return (x < y) - (x > y);
}

static Table table_of(const TlScores *scores)
{
    const size_t n = scores->items->len;
    const bool binary = scores->n_classes == 2;
    Table table = {scores, binary ? scores->positive : 0, binary ? 1 : scores->n_classes};
    table.rankings = g_new(Ranked, table.n_scored * n + 1);
    table.confusion = g_new(double, scores->n_classes * scores->n_classes);
    for (size_t k = 0; k < table.n_scored; k++) {
        for (size_t i = 0; i < n; i++)
            table.rankings[k * n + i] =
                (Ranked){tl_scores_row(scores, i)[table.first_class + k], i};
        qsort(table.rankings + k * n, n, sizeof(Ranked), compare_falling);
    }
    return table;
}

static void table_clear(Table *table)
{
    g_free(table->rankings);
    g_free(table->confusion);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

/* `draws` counts how often each person is in a resample; NULL for once each. */
static double weight_at(const TlScores *scores, size_t index, const double *draws)
{
    const TlScored *item = item_at(scores, index);
    return item->weight * (draws != NULL ? draws[item->person] : 1);
}

/* Walks the ROC curve, tied scores in one step, and returns the area. `corners` may be NULL; it
 * gets the false and the true positives after each step. */
static double walk_curve(const Table *table, size_t label, const double *draws, GArray *corners)
{
    const size_t n = table->scores->items->len;
    const Ranked *ranking = table->rankings + (label - table->first_class) * n;
    double last[2] = {0, 0};
    double now[2] = {0, 0};
    double area = 0;
    for (size_t i = 0; i < n; i++) {
        const size_t index = ranking[i].index;
        now[item_at(table->scores, index)->label == label] +=
            weight_at(table->scores, index, draws);
        if (i + 1 < n && ranking[i + 1].score == ranking[i].score)
            continue;
        area += (now[0] - last[0]) * (now[1] + last[1]) / 2;
        memcpy(last, now, sizeof now);
        if (corners != NULL)
            g_array_append_vals(corners, now, 2);
    }
    return now[0] > 0 && now[1] > 0 ? area / (now[0] * now[1]) : NAN;
}

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

static void measure_class(const Table *table, size_t label, double total, const double *draws,
                          double *values)
{
    const size_t n_classes = table->scores->n_classes;
    const double hits = table->confusion[label * n_classes + label];
    double actual = 0;
    double predicted = 0;
    for (size_t k = 0; k < n_classes; k++) {
        actual += table->confusion[label * n_classes + k];
        predicted += table->confusion[k * n_classes + label];
    }
    values[TL_METRIC_SENSITIVITY] = ratio(hits, actual);
    values[TL_METRIC_SPECIFICITY] = ratio(total - actual - predicted + hits, total - actual);
    /* A class that is there but never predicted has a precision of 0, not none. */
    values[TL_METRIC_PRECISION] = predicted == 0 && actual > 0 ? 0 : ratio(hits, predicted);
    values[TL_METRIC_F1] = ratio(2 * hits, actual + predicted);
    values[TL_METRIC_AUC] = walk_curve(table, label, draws, NULL);
}

static void measure(Table *table, const double *draws, double *values)
{
    const TlScores *scores = table->scores;
    memset(table->confusion, 0, scores->n_classes * scores->n_classes * sizeof(double));
    double total = 0;
    double hits = 0;
    for (size_t i = 0; i < scores->items->len; i++) {
        const TlScored *item = item_at(scores, i);
        const double weight = weight_at(scores, i, draws);
        table->confusion[item->label * scores->n_classes + item->predicted] += weight;
        total += weight;
        hits += item->label == item->predicted ? weight : 0;
    }
    double sums[TL_N_METRICS] = {hits};
    double counts[TL_N_METRICS] = {total};
    for (size_t k = 0; k < table->n_scored; k++) {
        measure_class(table, table->first_class + k, total, draws, values);
        for (TlMetric metric = TL_METRIC_SENSITIVITY; metric < TL_N_METRICS; metric++)
            if (!isnan(values[metric])) {
                sums[metric] += values[metric];
                counts[metric]++;
            }
    }
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        values[metric] = ratio(sums[metric], counts[metric]);
}

/* One person's segments are alike, so it is people who are drawn. */
static void add_intervals(JsonObject *intervals, Table *table)
{
    const TlScores *scores = table->scores;
    size_t n_slots = 0;
    for (size_t i = 0; i < scores->items->len; i++)
        n_slots = MAX(n_slots, item_at(scores, i)->person + 1);
    g_autofree double *draws = g_new0(double, n_slots + 1);
    g_autofree size_t *people = g_new(size_t, n_slots + 1);
    size_t n_people = 0;
    for (size_t i = 0; i < scores->items->len; i++)
        if (draws[item_at(scores, i)->person]++ == 0)
            people[n_people++] = item_at(scores, i)->person;

    g_autofree double *resampled = g_new(double, TL_N_METRICS *N_RESAMPLES);
    size_t counts[TL_N_METRICS] = {0};
    TlRandom random = tl_random_stream(0, 0);
    for (size_t round = 0; round < N_RESAMPLES; round++) {
        memset(draws, 0, n_slots * sizeof(double));
        for (size_t i = 0; i < n_people; i++)
            draws[people[tl_random_below(&random, n_people)]]++;
        double values[TL_N_METRICS];
        measure(table, draws, values);
        for (size_t metric = 0; metric < TL_N_METRICS; metric++)
            if (!isnan(values[metric]))
                resampled[metric * N_RESAMPLES + counts[metric]++] = values[metric];
    }
    /* With every person right, each resample is too; an exact bound says how little that shows. */
    const double sure = pow(0.025, 1 / (double)MAX(n_people, 1));
    for (size_t metric = 0; metric < TL_N_METRICS; metric++) {
        double *values = resampled + metric * N_RESAMPLES;
        double range[] = {tl_quantile(values, counts[metric], 0.025),
                          tl_quantile(values, counts[metric], 0.975)};
        /* Sums of weights leave rounding errors. */
        if (range[0] > 1 - 1e-9)
            range[0] = sure;
        if (range[1] < 1e-9)
            range[1] = 1 - sure;
        tl_json_set_numbers(intervals, metrics[metric].name, range, 2);
    }
}

JsonObject *tl_scores_to_json(const TlScores *scores, bool intervals)
{
    g_auto(Table) table = table_of(scores);
    double values[TL_N_METRICS];
    measure(&table, NULL, values);
    JsonObject *json = json_object_new();
    json_object_set_int_member(json, "n", scores->items->len);
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        tl_json_set_number(json, metrics[metric].name, values[metric]);

    JsonArray *confusion = tl_json_add_array(json, "confusion");
    double total = 0;
    double largest = 0;
    for (size_t label = 0; label < scores->n_classes; label++) {
        JsonArray *row = json_array_new();
        double actual = 0;
        for (size_t k = 0; k < scores->n_classes; k++) {
            const double count = table.confusion[label * scores->n_classes + k];
            if (count == round(count))
                json_array_add_int_element(row, (int64_t)count);
            else
                json_array_add_double_element(row, count);
            actual += count;
        }
        json_array_add_array_element(confusion, row);
        total += actual;
        largest = MAX(largest, actual);
    }
    tl_json_set_number(json, "chance", ratio(largest, total));
    if (intervals)
        add_intervals(tl_json_add_object(json, "intervals"), &table);
    return json;
}

JsonArray *tl_scores_roc(const TlScores *scores)
{
    g_auto(Table) table = table_of(scores);
    JsonArray *curves = json_array_new();
    for (size_t label = table.first_class; label < table.first_class + table.n_scored; label++) {
        g_autoptr(GArray) corners = g_array_sized_new(FALSE, TRUE, sizeof(double), 2);
        g_array_set_size(corners, 2);
        if (isnan(walk_curve(&table, label, NULL, corners)))
            continue;
        const size_t n_corners = corners->len / 2;
        const size_t n_points = MIN(n_corners, MAX_ROC_POINTS);
        JsonObject *curve = tl_json_append_object(curves);
        json_object_set_int_member(curve, "class", (int64_t)label);
        for (size_t side = 0; side < 2; side++) {
            const double *counts = &g_array_index(corners, double, side);
            JsonArray *rates =
                tl_json_add_array(curve, side == 0 ? "false_positive_rate" : "true_positive_rate");
            for (size_t i = 0; i < n_points; i++)
                json_array_add_double_element(rates,
                                              counts[2 * (i * (n_corners - 1) / (n_points - 1))] /
                                                  counts[2 * (n_corners - 1)]);
        }
    }
    return curves;
}

JsonObject *tl_scores_calibration(const TlScores *scores, size_t n_bins)
{
    g_autofree double *sums = g_new0(double, 3 * n_bins);
    double *predicted = sums;
    double *observed = sums + n_bins;
    double *counts = sums + 2 * n_bins;
    double squares = 0;
    for (size_t i = 0; i < scores->items->len; i++) {
        const TlScored *item = item_at(scores, i);
        const size_t label = scores->n_classes == 2 ? scores->positive : item->predicted;
        const double probability = tl_scores_row(scores, i)[label];
        const size_t bin = MIN((size_t)(probability * (double)n_bins), n_bins - 1);
        predicted[bin] += probability;
        observed[bin] += item->label == label;
        counts[bin]++;
        squares += pow(probability - (item->label == label), 2);
    }
    size_t n_used = 0;
    for (size_t bin = 0; bin < n_bins; bin++)
        if (counts[bin] > 0) {
            predicted[n_used] = predicted[bin] / counts[bin];
            observed[n_used] = observed[bin] / counts[bin];
            counts[n_used++] = counts[bin];
        }
    JsonObject *json = json_object_new();
    tl_json_set_numbers(json, "predicted", predicted, n_used);
    tl_json_set_numbers(json, "observed", observed, n_used);
    tl_json_set_numbers(json, "n", counts, n_used);
    tl_json_set_number(json, "brier", ratio(squares, scores->items->len));
    return json;
}
