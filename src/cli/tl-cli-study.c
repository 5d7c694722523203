/* Opens a cohort for a command, and prints a study as text. */
#include "tl-cli-study.h"

#include "tl-card.h"
#include "tl-metrics.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

bool tl_cli_parse_study(const TlCliStudy *options, TlStudy *study, GError **error)
{
    uint64_t n_folds = 0;
    uint64_t n_audit_folds = 0;
    if (!tl_cli_parse_integer("--audit-folds", options->audit_folds, 2, 1000000, &n_audit_folds,
                              error) ||
        !tl_cli_parse_integer("--seed", options->seed, 0, INT64_MAX, &study->seed, error) ||
        !tl_cli_parse_integer("--folds", options->folds, 2, 1000000, &n_folds, error))
        return false;
    study->n_folds = n_folds;
    study->n_audit_folds = n_audit_folds;
    study->positive = options->positive;
    study->weight_by = options->weight_by;
    study->audit = options->audit;
    study->work_folder = options->work;
    return true;
}

void tl_cli_study_clear(TlCliStudy *options)
{
    tl_cli_recipe_clear(&options->recipe);
    g_free(options->seed);
    g_free(options->folds);
    g_free(options->audit_folds);
    g_free(options->positive);
    g_free(options->weight_by);
    g_free(options->work);
}

TlCohort *tl_cli_open_cohort(const TlCli *cli, GError **error)
{
    TlCohort *cohort = tl_cohort_open(cli->arguments[0], error);
    if (cohort != NULL && cohort->warning != NULL)
        tl_cli_warn("%s: %s", cohort->path, cohort->warning);
    return cohort;
}

TlDataset *tl_cli_read_cohort(const TlCli *cli, TlCohort *cohort, TlRecipe *recipe, GError **error)
{
    TlDataset *dataset =
        tl_dataset_new(cohort, recipe, cli->import, cli->n_threads, tl_cli_progress(), error);
    for (size_t i = 0; dataset != NULL && i < cohort->n_files; i++)
        if (dataset->files[i].problem != NULL)
            tl_cli_warn(_("left out: %s"), dataset->files[i].problem);
    return dataset;
}

TlDataset *tl_cli_open_dataset(const TlCli *cli, const TlCliRecipe *choice, GError **error)
{
    g_autoptr(TlRecipe) recipe = tl_cli_open_recipe(choice, error);
    g_autoptr(TlCohort) cohort = recipe != NULL ? tl_cli_open_cohort(cli, error) : NULL;
    return cohort != NULL ? tl_cli_read_cohort(cli, cohort, recipe, error) : NULL;
}

static void print_pass(const TlPass *pass, void *unused)
{
    fprintf(stderr, "\r\033[K");
    fprintf(stderr, _("pass %zu of %zu: loss %.4f"), pass->pass + 1, pass->n_passes, pass->loss);
    if (isfinite(pass->validation_loss))
        fprintf(stderr, _(", on validation %.4f"), pass->validation_loss);
    fputc('\n', stderr);
}

TlWatch tl_cli_watch(const TlCli *cli)
{
    return (TlWatch){cli->n_threads, *tl_cli_progress(), isatty(STDERR_FILENO) ? print_pass : NULL};
}

static JsonObject *child(JsonObject *object, const char *key)
{
    return tl_json_get_object(object, key, NULL);
}

static double number(JsonObject *object, const char *key)
{
    return tl_json_get_number(object, key, NAN, -INFINITY, INFINITY, NULL);
}

static void print_figure(JsonObject *level, TlMetric metric)
{
    size_t n = 0;
    g_autofree double *range =
        tl_json_dup_numbers(child(level, "intervals"), tl_metric_name(metric), &n, NULL);
    const double value = number(level, tl_metric_name(metric));
    if (isnan(value))
        tl_cli_print("  %-21s", "-");
    else if (n == 2)
        tl_cli_print("  %.3f (%.3f, %.3f) ", value, range[0], range[1]);
    else
        tl_cli_print("  %-21.3f", value);
}

static void print_table(const char *title, JsonObject *result)
{
    static const char *const levels[][2] = {
        {"person", N_("People")}, {"segment", N_("Segments")}, {"block", N_("Voting blocks")}};
    tl_cli_print("\n%s\n%-12s", title, "");
    for (size_t i = 0; i < G_N_ELEMENTS(levels); i++)
        if (child(result, levels[i][0]) != NULL)
            tl_cli_print("  %-13s %7.0f", _(levels[i][1]),
                         number(child(result, levels[i][0]), "n"));
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++) {
        tl_cli_print("\n%-12s", tl_metric_title(metric));
        for (size_t i = 0; i < G_N_ELEMENTS(levels); i++)
            if (child(result, levels[i][0]) != NULL)
                print_figure(child(result, levels[i][0]), metric);
    }
    tl_cli_print("\n");
}

static void print_line(const char *name, JsonObject *result)
{
    const char *skipped = tl_json_get_string(result, "skipped", NULL, NULL);
    if (skipped != NULL) {
        tl_cli_print(_("  %s: skipped: %s\n"), name, skipped);
        return;
    }
    print_figure(child(result, "person"), TL_METRIC_ACCURACY);
    print_figure(child(result, "person"), TL_METRIC_AUC);
    tl_cli_print("  %s\n", name);
}

static void print_lines(const char *title, JsonArray *list, const char *name_key)
{
    if (tl_json_length(list) > 0)
        tl_cli_print(_("\n%s (accuracy and AUC over people)\n"), title);
    for (size_t i = 0; i < tl_json_length(list); i++)
        print_line(tl_json_get_string(tl_json_object_at(list, i), name_key, "", NULL),
                   tl_json_object_at(list, i));
}

static void print_relevance(JsonObject *relevance)
{
    JsonArray *classes = tl_json_get_array(relevance, "classes", NULL);
    for (size_t k = 0; k < tl_json_length(classes); k++) {
        JsonObject *item = tl_json_object_at(classes, k);
        tl_cli_print(_("\nMean share of relevance for %s, in held-out people\n"),
                     tl_json_get_string(item, "name", "", NULL));
        static const char *const keys[] = {"channels", "bands"};
        for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
            size_t count = 0;
            g_auto(GStrv) names = tl_json_dup_strings(relevance, keys[i], NULL);
            g_autofree double *values = tl_json_dup_numbers(item, keys[i], &count, NULL);
            for (size_t j = 0; j < count; j++)
                tl_cli_print("  %s %.3f%s", names[j], values[j], j + 1 == count ? "\n" : "");
        }
    }
}

static void print_misclassified(JsonArray *people)
{
    const char *lead = _("\nMisclassified:");
    for (size_t i = 0; i < tl_json_length(people); i++) {
        JsonObject *person = tl_json_object_at(people, i);
        if (strcmp(tl_json_get_string(person, "label", "", NULL),
                   tl_json_get_string(person, "predicted", "", NULL)) != 0) {
            tl_cli_print("%s %s", lead, tl_json_get_string(person, "person", "", NULL));
            lead = ",";
        }
    }
    tl_cli_print("\n");
}

void tl_cli_print_study(JsonObject *result)
{
    TlSplitKind split = TL_SPLIT_PERSON;
    tl_split_parse(tl_json_get_string(result, "split", "", NULL), &split, NULL);
    tl_cli_print("%s. %s.\n", tl_json_get_string(result, "recipe", "", NULL),
                 tl_split_title(split));
    if (split == TL_SPLIT_SEGMENT)
        tl_cli_print(_(
            "The same people are on both sides, so this overstates how it does on new people.\n"));
    const char *aside = tl_json_get_string(result, "set_aside", NULL, NULL);
    if (aside != NULL)
        tl_cli_print(_("Fold “%s” was set aside. Confirm the settings that you choose on it.\n"),
                     aside);
    /* xgettext:no-c-format */
    print_table(_("With 95% intervals over people"), result);
    if (child(result, "weighted") != NULL)
        print_table(_("With inverse probability weights"), child(result, "weighted"));
    const double weighted_order = number(child(result, "weighted"), "mean_fold_auc");
    if (split == TL_SPLIT_PAIR)
        tl_cli_print(_("\nPairs put in the right order: %.3f\n"), number(result, "mean_fold_auc"));
    if (!isnan(weighted_order))
        tl_cli_print(_("With weights: %.3f\n"), weighted_order);
    if (split != TL_SPLIT_PAIR)
        print_lines(_("Folds"), tl_json_get_array(result, "folds", NULL), "name");
    print_lines(_("Each channel alone"), tl_json_get_array(result, "channels", NULL), "label");

    JsonObject *audit = child(result, "audit");
    g_autoptr(GList) controls = audit != NULL ? json_object_get_members(audit) : NULL;
    if (controls != NULL)
        tl_cli_print(_("\n%s (accuracy and AUC over people)\n"),
                     _("Audit: controls that should score near chance"));
    for (const GList *control = controls; control != NULL; control = control->next)
        print_line(tl_card_control_title(control->data), child(audit, control->data));
    print_relevance(child(result, "relevance"));
    print_misclassified(tl_json_get_array(result, "people", NULL));
}

void tl_cli_print_comparison(JsonObject *comparison)
{
    JsonArray *results = tl_json_get_array(comparison, "recipes", NULL);
    for (size_t i = 0; i < tl_json_length(results); i++) {
        tl_cli_print_study(tl_json_object_at(results, i));
        tl_cli_print("\n");
    }
    const bool by_segment =
        strcmp(tl_json_get_string(comparison, "split", "", NULL), "segment") == 0;
    tl_cli_print("%s\n", by_segment ? _("Side by side (accuracy and AUC over segments; optimistic)")
                                    : _("On the same folds (accuracy and AUC over people)"));
    for (size_t i = 0; i < tl_json_length(results); i++) {
        JsonObject *result = tl_json_object_at(results, i);
        JsonObject *level = child(result, by_segment ? "segment" : "person");
        print_figure(level, TL_METRIC_ACCURACY);
        print_figure(level, TL_METRIC_AUC);
        tl_cli_print("  %s\n", tl_json_get_string(result, "recipe", "", NULL));
    }
    g_auto(GStrv) left_out = tl_json_dup_strings(comparison, "left_out", NULL);
    g_autofree char *names = left_out != NULL ? g_strjoinv(", ", left_out) : NULL;
    if (names != NULL && *names != '\0')
        tl_cli_print(_("Left out of all, since some recipe cannot use them: %s\n"), names);
}
