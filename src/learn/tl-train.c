/* Evaluates, trains on everyone, and joins network and card. A card names no person. */
#include "tl-train.h"

#include "tl-propensity.h"

/* In units of one cross-validation. */
#define FINAL_COST 0.25

static void add_evaluation(JsonObject *card, JsonObject *result, TlSplitKind split)
{
    JsonObject *brief = tl_study_abridge(result);
    json_object_set_object_member(tl_json_get_object(card, "evaluation", NULL),
                                  tl_split_name(split), brief);
    JsonArray *folds = tl_json_get_array(result, "folds", NULL);
    if (split == TL_SPLIT_GROUP) {
        JsonArray *by_group = tl_json_add_array(brief, "folds");
        for (size_t i = 0; i < tl_json_length(folds); i++)
            json_array_add_object_element(by_group, tl_study_abridge(tl_json_object_at(folds, i)));
    }
    if (split != TL_SPLIT_PERSON)
        return;
    json_object_set_member(
        card, "temperature",
        json_object_dup_member(tl_json_get_object(result, "calibration", NULL), "temperature"));
    if (json_object_has_member(result, "audit"))
        json_object_set_object_member(card, "audit",
                                      tl_json_copy(tl_json_get_object(result, "audit", NULL)));
}

static bool evaluate(TlDataset *dataset, const TlTrain *options, JsonObject *card, double *done,
                     const TlWatch *watch, JsonObject **by_person, GError **error)
{
    static const struct {
        TlSplitKind split;
        double cost;
    } splits[] = {{TL_SPLIT_PERSON, 0}, {TL_SPLIT_GROUP, 0.25}, {TL_SPLIT_SEGMENT, 1}};
    const double first_cost = tl_study_cost(dataset, &options->study);
    const double total = first_cost + splits[1].cost + splits[2].cost + FINAL_COST;
    tl_json_add_object(card, "evaluation");
    TlStudy study = options->study;
    study.mode = TL_STUDY_RUN;
    for (size_t i = 0; i < G_N_ELEMENTS(splits); i++) {
        study.split = splits[i].split;
        const double end = *done + (i == 0 ? first_cost : splits[i].cost) / total;
        TlProgressPart part;
        const TlWatch share = tl_watch_part(&part, watch, *done, end, NULL);
        *done = end;
        g_autoptr(GError) cause = NULL;
        g_autoptr(JsonObject) result = tl_study_run(dataset, &study, &share, &cause);
        if (result != NULL)
            add_evaluation(card, result, study.split);
        /* A cohort without usable groups has no such figure, and its card says so. */
        else if (study.split != TL_SPLIT_GROUP ||
                 !g_error_matches(cause, TL_ERROR, TL_ERROR_MISMATCH))
            return tl_check(error, g_steal_pointer(&cause), NULL);
        if (i == 0)
            *by_person = g_steal_pointer(&result);
        study.audit = false;
        study.each_channel = false;
        study.explain = NULL;
        study.explain_suitably = false;
    }
    return true;
}

static JsonObject *new_card(const TlDataset *dataset, const TlTrain *options, size_t n_samples)
{
    const TlCohort *cohort = dataset->cohort;
    JsonObject *card = tl_card_new(options->name, (const char *const *)cohort->classes);
    tl_json_set_string(card, "title", options->title);
    if (options->notice != NULL)
        tl_json_set_string(card, "notice", options->notice);
    bool synthetic = false;
    for (size_t i = 0; i < cohort->n_files; i++)
        synthetic = synthetic || dataset->files[i].synthetic;
    json_object_set_boolean_member(card, "synthetic", synthetic);
    tl_json_set_string(card, "command", options->command);
    json_object_set_int_member(card, "seed", (int64_t)options->study.seed);

    JsonObject *data = tl_dataset_describe(dataset);
    json_object_remove_member(data, "unusable");
    json_object_set_int_member(data, "segments", (int64_t)n_samples);
    tl_json_set_string(data, "description", options->description);
    tl_json_set_string(data, "credit", options->credit);
    json_object_set_object_member(card, "data", data);
    return card;
}

static void add_training(JsonObject *card, const TlDataset *dataset, const TlFit *fit)
{
    JsonArray *losses = tl_json_add_array(card, "loss");
    for (size_t i = 0; i < fit->history->len; i++)
        json_array_add_double_element(losses, g_array_index(fit->history, TlPass, i).loss);
    if (fit->n_components > 0)
        json_object_set_int_member(card, "components", (int64_t)fit->n_components);
    if (fit->channel_map == NULL)
        return;
    JsonObject *selection = tl_json_add_object(card, "selection");
    tl_json_set_strings(selection, "channels", (const char *const *)dataset->recipe->channels);
    tl_json_set_strings(selection, "kept", (const char *const *)fit->dataset->recipe->channels);
    tl_json_set_numbers(selection, "map", fit->channel_map, tl_recipe_input_size(dataset->recipe));
}

TlModel *tl_train(TlDataset *dataset, const TlTrain *options, const TlWatch *watch,
                  JsonObject **by_person, GError **error)
{
    g_autofree size_t *labels = tl_study_labels(dataset, error);
    if (labels == NULL)
        return NULL;
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < dataset->n_samples; i++)
        if (dataset->samples[i].in_training)
            g_array_append_val(samples, i);
    TlTask task = {labels, dataset->cohort->n_classes, NULL};
    g_autofree double *weights = NULL;
    if (options->study.weight_by != NULL) {
        task.weights = weights =
            tl_propensity_weights(dataset, &task, options->study.weight_by, samples, error);
        if (weights == NULL)
            return NULL;
    }

    g_autoptr(JsonObject) card = new_card(dataset, options, samples->len);
    g_autoptr(JsonObject) evaluation = NULL;
    double done = 0;
    if (options->evaluate && !evaluate(dataset, options, card, &done, watch, &evaluation, error))
        return NULL;
    TlProgressPart part;
    const TlWatch share = tl_watch_part(&part, watch, done, 1, _("Training on everyone"));
    g_autoptr(TlFit) fit = tl_fit_new(dataset, &task, (const void *)samples->data, samples->len,
                                      options->study.seed, &share, error);
    if (fit == NULL)
        return NULL;
    add_training(card, dataset, fit);
    TlModel *model = tl_model_new(fit->network, fit->dataset->recipe, card, fit->fitted, error);
    if (model != NULL && by_person != NULL)
        *by_person = g_steal_pointer(&evaluation);
    return model;
}
