/* Words a card's figures. A card comes from a file, so any part of it may be missing. */
#include "tl-card.h"

#include "tl-bundle.h"
#include "tl-representation.h"

#include <math.h>

/* One metric at one level (segments or people); NaN for what was not measured. */
typedef struct {
    double value;
    double low;
    double high;
} Figure;

static JsonObject *child(JsonObject *object, const char *key)
{
    return tl_json_get_object(object, key, NULL);
}

static double fraction(JsonObject *object, const char *key)
{
    return tl_json_get_number(object, key, NAN, 0, 1, NULL);
}

static size_t count(JsonObject *object, const char *key)
{
    return tl_json_get_integer(object, key, 0, 0, INT64_MAX, NULL);
}

static JsonObject *evaluation_by(const TlModelInfo *info, const char *split)
{
    return child(child(info->card, "evaluation"), split);
}

static Figure figure_of(JsonObject *level, const char *metric)
{
    size_t n = 0;
    g_autofree double *interval = tl_json_dup_numbers(child(level, "intervals"), metric, &n, NULL);
    return (Figure){fraction(level, metric), n == 2 ? interval[0] : NAN,
                    n == 2 ? interval[1] : NAN};
}

static char *percent_text(Figure figure)
{
    if (isnan(figure.low))
        return g_strdup_printf(_("%.0f%%"), 100 * figure.value);
    return g_strdup_printf(_("%.0f%% (%.0f to %.0f%%)"), 100 * figure.value, 100 * figure.low,
                           100 * figure.high);
}

static char *auc_text(Figure figure)
{
    if (isnan(figure.low))
        return g_strdup_printf("%.2f", figure.value);
    return g_strdup_printf(_("%.2f (%.2f to %.2f)"), figure.value, figure.low, figure.high);
}

static char *sentence_on_people(JsonObject *people)
{
    const Figure accuracy = figure_of(people, "accuracy");
    return g_strdup_printf(_("On %zu people it had not seen, it was right %.0f%% of the time "
                             "(likely range %.0f to %.0f%%; guessing gives %.0f%%)."),
                           count(people, "n"), 100 * accuracy.value, 100 * accuracy.low,
                           100 * accuracy.high, 100 * fraction(people, "chance"));
}

static char *sentence_on_groups(JsonObject *people)
{
    const Figure accuracy = figure_of(people, "accuracy");
    if (isnan(accuracy.value))
        return g_strdup(_("It has not been tested on recordings from another batch or site."));
    if (accuracy.high < fraction(people, "chance"))
        return g_strdup_printf(_("On a recording batch it had not seen, it was right %.0f%% of the "
                                 "time (%.0f to %.0f%%), which is worse than guessing."),
                               100 * accuracy.value, 100 * accuracy.low, 100 * accuracy.high);
    if (accuracy.low > fraction(people, "chance"))
        return g_strdup_printf(_("On a recording batch it had not seen, it was right %.0f%% of "
                                 "the time (%.0f to %.0f%%)."),
                               100 * accuracy.value, 100 * accuracy.low, 100 * accuracy.high);
    return g_strdup_printf(_("On a recording batch it had not seen, it was right %.0f%% of the "
                             "time (%.0f to %.0f%%), which is not clearly better than guessing."),
                           100 * accuracy.value, 100 * accuracy.low, 100 * accuracy.high);
}

static bool is_evaluated(const TlModelInfo *info)
{
    JsonObject *people = child(evaluation_by(info, "person"), "person");
    const Figure accuracy = figure_of(people, "accuracy");
    return !isnan(accuracy.value + accuracy.low + fraction(people, "chance"));
}

GStrv tl_card_evidence(const TlModelInfo *info)
{
    GStrv sentences = g_new0(char *, 4);
    size_t n = 0;
    const char *notice = tl_json_get_string(info->card, "notice", "", NULL);
    if (*notice != '\0')
        sentences[n++] = g_strdup(tl_bundle_translate(notice));
    JsonObject *people = child(evaluation_by(info, "person"), "person");
    if (info->synthetic)
        sentences[n++] = g_strdup(_("This model was trained on synthetic recordings and says "
                                    "nothing about any person."));
    if (!is_evaluated(info)) {
        sentences[n] = g_strdup(_("This model is not evaluated: nothing is known of how it does "
                                  "on people it has not seen."));
    } else if (info->synthetic) {
        sentences[n] = g_strdup_printf(_("On %zu synthetic recordings it had not seen, it was "
                                         "right %.0f%% of the time."),
                                       count(people, "n"), 100 * fraction(people, "accuracy"));
    } else {
        sentences[n++] = sentence_on_people(people);
        sentences[n] = sentence_on_groups(child(evaluation_by(info, "group"), "person"));
    }
    return sentences;
}

JsonObject *tl_card_evidence_json(const TlModelInfo *info)
{
    JsonObject *json = json_object_new();
    g_auto(GStrv) sentences = tl_card_evidence(info);
    tl_json_set_string(json, "status", is_evaluated(info) ? "evaluated" : "not evaluated");
    json_object_set_boolean_member(json, "synthetic", info->synthetic);
    tl_json_set_strings(json, "sentences", (const char *const *)sentences);
    static const char *const splits[][3] = {
        {"by_person", "person", "person"},
        {"by_group", "group", "person"},
        {"by_segment", "segment", "segment"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(splits); i++) {
        JsonObject *level = child(evaluation_by(info, splits[i][1]), splits[i][2]);
        if (level != NULL)
            json_object_set_object_member(json, splits[i][0], tl_json_copy(level));
    }
    return json;
}

static void row_free(void *data)
{
    TlCardRow *row = data;
    g_free(row->section);
    g_free(row->name);
    g_free(row->value);
    g_free(row);
}

/* Takes over `value`, and adds nothing if it is NULL. */
static void add_row(GPtrArray *rows, const char *section, const char *name, char *value)
{
    if (value == NULL)
        return;
    TlCardRow *row = g_new(TlCardRow, 1);
    *row = (TlCardRow){g_strdup(section), g_strdup(name), value};
    g_ptr_array_add(rows, row);
}

static char *text_of(JsonObject *object, const char *key)
{
    return g_strdup(tl_json_get_string(object, key, NULL, NULL));
}

static char *level_text(JsonObject *level)
{
    if (isnan(fraction(level, "accuracy")))
        return NULL;
    g_autofree char *accuracy = percent_text(figure_of(level, "accuracy"));
    if (isnan(fraction(level, "auc")))
        return g_strdup_printf(_("accuracy %s"), accuracy);
    g_autofree char *auc = auc_text(figure_of(level, "auc"));
    return g_strdup_printf(_("accuracy %s, AUC %s"), accuracy, auc);
}

static void add_evaluation(GPtrArray *rows, const char *section, JsonObject *evaluation,
                           bool by_fold)
{
    JsonObject *people = child(evaluation, "person");
    add_row(rows, section, _("People"), level_text(people));
    if (!isnan(fraction(people, "sensitivity") + fraction(people, "specificity"))) {
        add_row(rows, section, _("Sensitivity"), percent_text(figure_of(people, "sensitivity")));
        add_row(rows, section, _("Specificity"), percent_text(figure_of(people, "specificity")));
    }
    add_row(rows, section, _("Segments"), level_text(child(evaluation, "segment")));
    JsonArray *folds = by_fold ? tl_json_get_array(evaluation, "folds", NULL) : NULL;
    for (size_t i = 0; i < tl_json_length(folds); i++) {
        JsonObject *fold = tl_json_object_at(folds, i);
        g_autofree char *name =
            g_strdup_printf(_("Tested on %s"), tl_json_get_string(fold, "name", "?", NULL));
        add_row(rows, section, name, level_text(child(fold, "person")));
    }
}

const char *tl_card_control_title(const char *control)
{
    static const char *const titles[][2] = {
        {"shuffled", N_("Labels shuffled among people")},
        {"mains", N_("Mains band alone")},
        {"length", N_("Recording length alone")},
        {"group", N_("Predicting the batch")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++)
        if (strcmp(control, titles[i][0]) == 0)
            return _(titles[i][1]);
    return control;
}

static void add_audit(GPtrArray *rows, JsonObject *audit)
{
    g_autoptr(GList) controls = audit != NULL ? json_object_get_members(audit) : NULL;
    for (const GList *control = controls; control != NULL; control = control->next) {
        JsonObject *result = child(audit, control->data);
        char *text = level_text(child(result, "person"));
        add_row(rows, _("Audit: controls that should score near chance"),
                tl_card_control_title(control->data),
                text != NULL ? text : text_of(result, "skipped"));
    }
}

static void add_training(GPtrArray *rows, const TlModelInfo *info)
{
    const char *section = _("Training");
    JsonObject *data = child(info->card, "data");
    add_row(rows, section, _("Data"), text_of(data, "description"));
    add_row(rows, section, _("Credit"), text_of(data, "credit"));
    if (count(data, "people") > 0)
        add_row(rows, section, _("Size"),
                g_strdup_printf(_("%zu people, %zu segments"), count(data, "people"),
                                count(data, "segments")));
    add_row(rows, section, _("Probabilities"),
            tl_json_get_number(info->card, "temperature", 0, 0, INFINITY, NULL) > 0
                ? g_strdup_printf(_("calibrated on people it had not seen (temperature %.2f)"),
                                  info->temperature)
                : g_strdup(_("not calibrated")));
    add_row(rows, section, _("Command"), text_of(info->card, "command"));
}

char *tl_card_classical_text(const TlModelInfo *info)
{
    static const char *const learners[] = {
        [TL_CLASSIFIER_LAYERS] = N_("A network"),
        [TL_CLASSIFIER_NAIVE_BAYES] = N_("Gaussian naive Bayes"),
        [TL_CLASSIFIER_SVM] = N_("A support vector machine with an RBF kernel, trained by libsvm"),
        [TL_CLASSIFIER_STACK] = N_("A random forest and leaf-wise boosting under a boosted "
                                   "combiner, all trained by XGBoost"),
    };
    const TlClassical *classical = &info->recipe->classical;
    const char *learner = _(learners[classical->kind]);
    const size_t n_kept = count(info->card, "components");
    if (classical->variance == 0 || n_kept == 0)
        return classical->kind != TL_CLASSIFIER_LAYERS ? g_strdup(learner) : NULL;
    return g_strdup_printf(
        classical->chi_square_share > 0
            ? ngettext("%s, on %zu principal component of %zu values, chosen by chi-square",
                       "%s, on %zu principal components of %zu values, chosen by chi-square",
                       n_kept)
            : ngettext("%s, on %zu principal component of %zu values",
                       "%s, on %zu principal components of %zu values", n_kept),
        learner, n_kept, tl_recipe_input_size(info->recipe));
}

GPtrArray *tl_card_rows(const TlModelInfo *info)
{
    const TlRecipe *recipe = info->recipe;
    GPtrArray *rows = g_ptr_array_new_with_free_func(row_free);
    /* xgettext:no-c-format */
    add_evaluation(rows, _("On people it had not seen (95% intervals)"),
                   evaluation_by(info, "person"), false);
    add_evaluation(rows, _("On a batch it had not seen"), evaluation_by(info, "group"), true);
    add_row(rows, _("Split by segment (optimistic: the same people on both sides)"), _("Segments"),
            level_text(child(evaluation_by(info, "segment"), "segment")));
    add_audit(rows, child(info->card, "audit"));

    const char *section = _("Model");
    add_row(rows, section, _("Name"), g_strdup(info->name));
    add_row(rows, section, _("Classes"), g_strjoinv(", ", info->classes));
    add_row(rows, section, _("Channels"), g_strjoinv(" ", recipe->channels));
    add_row(rows, section, _("Input"),
            g_strdup_printf(_("%s of %g s at %g Hz"),
                            tl_representation_title(tl_representation_name_of(recipe)),
                            recipe->segment_s, recipe->rate_hz));
    add_row(rows, section, _("Fitted"), tl_card_classical_text(info));
    add_row(rows, section, _("Method"), g_strdup(recipe->source));
    add_row(rows, section, _("SHA-256"), g_strdup(info->hash));
    add_training(rows, info);
    return rows;
}
