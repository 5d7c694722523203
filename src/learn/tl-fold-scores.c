/* Turns the folds' logits into figures for segments, voting blocks and people. */
#include "tl-experiment.h"

#include "tl-metrics.h"
#include "tl-model-info.h"

#include <math.h>

#define ALL_FOLDS SIZE_MAX
#define CALIBRATION_BINS 5
/* Small cohorts that happen to be all right would otherwise drive it to nothing. */
#define LEAST_TEMPERATURE 0.5
#define MOST_TEMPERATURE 500.0

/* One held-out prediction. With pairs, a sample has several. */
typedef struct {
    size_t sample;
    size_t person;
    size_t fold;
    double weight;
} Prediction;

typedef struct {
    const TlExperiment *experiment;
    const TlSplit *split;
    GArray *predictions; /* fold by fold */
    GArray *logits;
    bool *unfamiliar; /* for each person */
} Pool;

/* Which predictions to score, and how. */
typedef struct {
    size_t only_fold;
    size_t except_fold;
    double temperature;
    const double *fold_temperatures; /* used instead, if given */
    bool weighted;
} View;

static const View everything = {ALL_FOLDS, ALL_FOLDS, 1, NULL, false};

static void add_fold(Pool *pool, size_t fold, JsonObject *json)
{
    const TlDataset *dataset = pool->experiment->dataset;
    g_autoptr(GArray) test = tl_split_test(pool->split, fold);
    size_t count = 0;
    g_autofree double *weights = tl_json_dup_numbers(json, "weights", &count, NULL);
    for (size_t i = 0; i < test->len; i++) {
        const size_t sample = g_array_index(test, size_t, i);
        const size_t person = dataset->samples[sample].person;
        const Prediction prediction = {sample, person, fold, weights != NULL ? weights[person] : 1};
        g_array_append_val(pool->predictions, prediction);
    }
    g_autofree double *logits = tl_json_dup_numbers(json, "logits", &count, NULL);
    for (size_t i = 0; i < count; i++)
        g_array_append_vals(pool->logits, &(float){(float)logits[i]}, 1);
    g_autofree double *unfamiliar = tl_json_dup_numbers(json, "unfamiliar", &count, NULL);
    for (size_t i = 0; i < count; i++)
        if (unfamiliar[i] >= 0 && unfamiliar[i] < (double)dataset->cohort->n_people)
            pool->unfamiliar[(size_t)unfamiliar[i]] = true;
}

static TlScores *new_scores(const Pool *pool)
{
    return tl_scores_new(pool->experiment->task.n_classes, pool->experiment->positive);
}

static TlScores *score_segments(const Pool *pool, View view)
{
    const TlTask *task = &pool->experiment->task;
    TlScores *scores = new_scores(pool);
    for (size_t i = 0; i < pool->predictions->len; i++) {
        const Prediction *prediction = &g_array_index(pool->predictions, Prediction, i);
        if ((view.only_fold != ALL_FOLDS && prediction->fold != view.only_fold) ||
            prediction->fold == view.except_fold)
            continue;
        double probabilities[TL_MAX_CLASSES];
        tl_softmax(&g_array_index(pool->logits, float, i * task->n_classes), task->n_classes,
                   view.fold_temperatures != NULL ? view.fold_temperatures[prediction->fold]
                                                  : view.temperature,
                   probabilities);
        const TlScored item = {task->labels[prediction->person],
                               tl_likeliest(probabilities, task->n_classes), prediction->person,
                               view.weighted ? prediction->weight : 1};
        tl_scores_add(scores, &item, probabilities);
    }
    return scores;
}

/* A person's probabilities are the mean of their segments', as in an analysis. */
static TlScores *score_people(const Pool *pool, View view)
{
    const TlExperiment *experiment = pool->experiment;
    const size_t n_classes = experiment->task.n_classes;
    const size_t n_people = experiment->dataset->cohort->n_people;
    g_autoptr(TlScores) segments = score_segments(pool, view);
    g_autofree double *sums = g_new0(double, n_people *n_classes);
    g_autofree double *weights = g_new0(double, n_people);
    g_autofree double *counts = g_new0(double, n_people);
    for (size_t i = 0; i < segments->items->len; i++) {
        const TlScored *item = &g_array_index(segments->items, TlScored, i);
        for (size_t k = 0; k < n_classes; k++)
            sums[item->person * n_classes + k] += tl_scores_row(segments, i)[k];
        weights[item->person] += item->weight;
        counts[item->person]++;
    }
    TlScores *scores = new_scores(pool);
    for (size_t person = 0; person < n_people; person++) {
        if (counts[person] == 0)
            continue;
        double *probabilities = sums + person * n_classes;
        for (size_t k = 0; k < n_classes; k++)
            probabilities[k] /= counts[person];
        const TlScored item = {experiment->task.labels[person],
                               tl_likeliest(probabilities, n_classes), person,
                               weights[person] / counts[person]};
        tl_scores_add(scores, &item, probabilities);
    }
    return scores;
}

/* Consecutive segments of one recording vote; a block's score is its share of the votes. */
static TlScores *score_blocks(const Pool *pool, size_t size)
{
    const TlSample *samples = pool->experiment->dataset->samples;
    const Prediction *predictions = (const void *)pool->predictions->data;
    g_autoptr(TlScores) segments = score_segments(pool, everything);
    TlScores *scores = new_scores(pool);
    for (size_t first = 0; first + size <= segments->items->len;) {
        size_t votes[TL_MAX_CLASSES] = {0};
        double means[TL_MAX_CLASSES] = {0};
        size_t end = first;
        for (; end < first + size && predictions[end].fold == predictions[first].fold &&
               samples[predictions[end].sample].file == samples[predictions[first].sample].file;
             end++) {
            votes[g_array_index(segments->items, TlScored, end).predicted]++;
            for (size_t k = 0; k < scores->n_classes; k++)
                means[k] += tl_scores_row(segments, end)[k] / (double)size;
        }
        TlScored item = g_array_index(segments->items, TlScored, first);
        item.predicted = tl_vote(votes, means, scores->n_classes);
        if (end == first + size)
            tl_scores_add(scores, &item, means);
        first = end;
    }
    return scores;
}

static double people_log_loss(const Pool *pool, size_t except_fold, double temperature)
{
    g_autoptr(TlScores) scores = score_people(pool, (View){ALL_FOLDS, except_fold, temperature});
    double loss = 0;
    for (size_t i = 0; i < scores->items->len; i++)
        loss -= log(
            MAX(tl_scores_row(scores, i)[g_array_index(scores->items, TlScored, i).label], 1e-12));
    return loss;
}

/* The temperature under which held-out people's probabilities fit their classes best: a coarse
 * search over its logarithm, then finer ones around the best. */
static double fit_temperature(const Pool *pool, size_t except_fold)
{
    double low = log(LEAST_TEMPERATURE);
    double high = log(MOST_TEMPERATURE);
    double best = 0;
    for (size_t round = 0; round < 3; round++) {
        const double step = (high - low) / 12;
        double least = INFINITY;
        for (size_t i = 0; i <= 12; i++) {
            const double loss = people_log_loss(pool, except_fold, exp(low + step * (double)i));
            if (loss < least) {
                least = loss;
                best = low + step * (double)i;
            }
        }
        low = MAX(best - step, low);
        high = MIN(best + step, high);
    }
    return exp(best);
}

static void add_level(JsonObject *json, const char *key, TlScores *owned, bool whole)
{
    g_autoptr(TlScores) scores = owned;
    JsonObject *level = tl_scores_to_json(scores, whole);
    if (whole)
        json_object_set_array_member(level, "roc", tl_scores_roc(scores));
    json_object_set_object_member(json, key, level);
}

static void add_levels(JsonObject *json, const Pool *pool, View view)
{
    add_level(json, "segment", score_segments(pool, view), view.only_fold == ALL_FOLDS);
    add_level(json, "person", score_people(pool, view), view.only_fold == ALL_FOLDS);
}

/* Each fold is calibrated by the others, so the curve shown is not the one that was fitted. */
static void add_calibration(JsonObject *json, const Pool *pool, bool across_folds)
{
    JsonObject *calibration = tl_json_add_object(json, "calibration");
    tl_json_set_number(calibration, "temperature", fit_temperature(pool, ALL_FOLDS));
    g_autoptr(TlScores) raw = score_people(pool, everything);
    json_object_set_object_member(calibration, "raw", tl_scores_calibration(raw, CALIBRATION_BINS));
    if (!across_folds)
        return;
    g_autofree double *temperatures = g_new(double, pool->split->n_folds);
    for (size_t fold = 0; fold < pool->split->n_folds; fold++)
        temperatures[fold] = fit_temperature(pool, fold);
    g_autoptr(TlScores) calibrated =
        score_people(pool, (View){ALL_FOLDS, ALL_FOLDS, 1, temperatures});
    json_object_set_object_member(calibration, "calibrated",
                                  tl_scores_calibration(calibrated, CALIBRATION_BINS));
}

static void add_people(JsonObject *json, const Pool *pool)
{
    const TlExperiment *experiment = pool->experiment;
    const TlDataset *dataset = experiment->dataset;
    const TlCohort *cohort = dataset->cohort;
    g_autoptr(TlScores) scores = score_people(pool, everything);
    JsonArray *people = tl_json_add_array(json, "people");
    size_t n_unfamiliar = 0;
    for (size_t i = 0; i < scores->items->len; i++) {
        const TlScored *scored = &g_array_index(scores->items, TlScored, i);
        const TlPerson *person = &cohort->people[scored->person];
        JsonObject *item = tl_json_append_object(people);
        tl_json_set_string(item, "person", person->name);
        tl_json_set_string(item, "group",
                           person->group >= 0 ? cohort->groups[person->group] : NULL);
        tl_json_set_string(item, "label", experiment->classes[scored->label]);
        tl_json_set_string(item, "predicted", experiment->classes[scored->predicted]);
        tl_json_set_numbers(item, "probabilities", tl_scores_row(scores, i), scores->n_classes);
        json_object_set_boolean_member(item, "unfamiliar", pool->unfamiliar[scored->person]);
        n_unfamiliar += pool->unfamiliar[scored->person];
        JsonArray *files = tl_json_add_array(item, "files");
        for (size_t f = 0; f < cohort->n_files; f++)
            if (cohort->files[f].person == scored->person && dataset->files[f].n_samples > 0)
                json_array_add_string_element(files, cohort->files[f].name);
    }
    tl_json_set_number(json, "unfamiliar_share", (double)n_unfamiliar / scores->items->len);
}

static void add_fold_details(JsonObject *item, const Pool *pool, size_t fold, JsonObject *stored)
{
    g_autofree char *name = tl_split_fold_name(pool->split, fold);
    json_object_set_int_member(item, "fold", (int64_t)fold);
    tl_json_set_string(item, "name", name);
    const View view = {fold, ALL_FOLDS, 1};
    add_level(item, "segment", score_segments(pool, view), false);
    g_autoptr(TlScores) people = score_people(pool, view);
    json_object_set_object_member(item, "person",
                                  tl_scores_to_json(people, pool->split->kind == TL_SPLIT_GROUP));
    JsonArray *names = tl_json_add_array(item, "people");
    for (size_t i = 0; i < people->items->len; i++)
        json_array_add_string_element(names,
                                      pool->experiment->dataset->cohort
                                          ->people[g_array_index(people->items, TlScored, i).person]
                                          .name);
    static const char *const copied[] = {"loss", "validation_loss", "channels"};
    for (size_t i = 0; i < G_N_ELEMENTS(copied); i++)
        if (tl_json_length(tl_json_get_array(stored, copied[i], NULL)) > 0)
            json_object_set_member(item, copied[i], json_object_dup_member(stored, copied[i]));
}

static void add_folds(JsonObject *json, const Pool *pool, const GPtrArray *folds, size_t first_fold)
{
    JsonArray *list = tl_json_add_array(json, "folds");
    double sum = 0;
    for (size_t i = 0; i < folds->len; i++) {
        JsonObject *item = tl_json_append_object(list);
        add_fold_details(item, pool, first_fold + i, folds->pdata[i]);
        sum += tl_json_get_number(tl_json_get_object(item, "person", NULL), "auc", NAN, 0, 1, NULL);
    }
    /* For pairs this is the share put in the right order, the usual leave-pair-out estimate. */
    tl_json_set_number(json, "mean_fold_auc", sum / folds->len);
}

/* A pair counts by the product of its two people's weights. */
static double weighted_share_in_order(const Pool *pool, size_t first_fold, size_t n_folds)
{
    double sum = 0;
    double total = 0;
    for (size_t fold = first_fold; fold < first_fold + n_folds; fold++) {
        g_autoptr(TlScores) pair = score_people(pool, (View){fold, ALL_FOLDS, 1, NULL, true});
        const TlScored *people = (const void *)pair->items->data;
        const double lead =
            tl_scores_row(pair, 0)[people[0].label] - tl_scores_row(pair, 1)[people[0].label];
        const double weight = people[0].weight * people[1].weight;
        sum += weight * (lead > 0 ? 1 : lead == 0 ? 0.5 : 0);
        total += weight;
    }
    return sum / total;
}

JsonObject *tl_folds_score(const TlExperiment *experiment, const TlSplit *split,
                           const GPtrArray *folds, size_t first_fold)
{
    const TlRecipe *recipe = experiment->dataset->recipe;
    g_autoptr(GArray) predictions = g_array_new(FALSE, FALSE, sizeof(Prediction));
    g_autoptr(GArray) logits = g_array_new(FALSE, FALSE, sizeof(float));
    g_autofree bool *unfamiliar = g_new0(bool, experiment->dataset->cohort->n_people);
    Pool pool = {experiment, split, predictions, logits, unfamiliar};
    for (size_t i = 0; i < folds->len; i++)
        add_fold(&pool, first_fold + i, folds->pdata[i]);

    JsonObject *json = json_object_new();
    tl_json_set_string(json, "split", tl_split_name(split->kind));
    json_object_set_boolean_member(json, "optimistic", split->kind == TL_SPLIT_SEGMENT);
    tl_json_set_string(json, "recipe", recipe->name);
    json_object_set_int_member(json, "seed", (int64_t)experiment->study->seed);
    json_object_set_int_member(json, "n_folds", (int64_t)split->n_folds);
    if (split->aside != NULL)
        tl_json_set_string(json, "set_aside", split->aside);
    tl_json_set_strings(json, "classes", experiment->classes);
    tl_json_set_string(json, "positive",
                       experiment->task.n_classes == 2 ? experiment->classes[experiment->positive]
                                                       : NULL);
    add_levels(json, &pool, everything);
    if (recipe->vote_segments > 0 && split->kind != TL_SPLIT_SEGMENT)
        add_level(json, "block", score_blocks(&pool, recipe->vote_segments), true);
    if (experiment->study->weight_by != NULL) {
        JsonObject *weighted = tl_json_add_object(json, "weighted");
        tl_json_set_string(weighted, "by", experiment->study->weight_by);
        add_levels(weighted, &pool, (View){ALL_FOLDS, ALL_FOLDS, 1, NULL, true});
        if (split->kind == TL_SPLIT_PAIR)
            tl_json_set_number(weighted, "mean_fold_auc",
                               weighted_share_in_order(&pool, first_fold, folds->len));
    }
    add_calibration(json, &pool,
                    folds->len > 1 &&
                        (split->kind == TL_SPLIT_PERSON || split->kind == TL_SPLIT_GROUP));
    add_folds(json, &pool, folds, first_fold);
    add_people(json, &pool);
    return json;
}
