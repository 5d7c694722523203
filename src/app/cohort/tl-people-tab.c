/* Each person's result, the surest mistakes first, with a row for each of their recordings. */
#include "tl-tabs.h"

#include "tl-panels.h"
#include "tl-result-text.h"
#include "tl-text-table.h"

typedef struct {
    JsonObject *json;
    bool wrong;
    double own_probability; /* of their true class */
} Outcome;

static Outcome outcome_of(JsonObject *person, const TlCohort *cohort)
{
    const char *label = tl_result_string(person, "label");
    Outcome outcome = {person, !g_str_equal(label, tl_result_string(person, "predicted"))};
    size_t count = 0;
    g_autofree double *probabilities = tl_json_dup_numbers(person, "probabilities", &count, NULL);
    for (size_t k = 0; k < MIN(count, cohort->n_classes); k++)
        if (g_str_equal(cohort->classes[k], label))
            outcome.own_probability = probabilities[k];
    return outcome;
}

static int compare_outcomes(const void *a, const void *b)
{
    const Outcome *x = a;
    const Outcome *y = b;
    if (x->wrong != y->wrong)
        return y->wrong - x->wrong;
    return (x->own_probability > y->own_probability) - (x->own_probability < y->own_probability);
}

/* From a file's name, as a result gives it, to its path. */
static GHashTable *paths_by_name(const TlCohort *cohort)
{
    GHashTable *paths = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < cohort->n_files; i++)
        g_hash_table_insert(paths, cohort->files[i].name, cohort->files[i].path);
    return paths;
}

static void add_person(GListStore *rows, const Outcome *outcome, GHashTable *paths)
{
    JsonObject *person = outcome->json;
    g_auto(GStrv) files = tl_json_dup_strings(person, "files", NULL);
    g_autofree char *probability = g_strdup_printf("%.2f", outcome->own_probability);
    const bool unfamiliar = tl_json_get_boolean(person, "unfamiliar", false, NULL);
    for (size_t i = 0; files != NULL && files[i] != NULL; i++) {
        const char *const cells[] = {outcome->wrong ? _("Misclassified") : _("Right"),
                                     tl_result_string(person, "person"),
                                     tl_result_string(person, "label"),
                                     tl_result_string(person, "predicted"),
                                     probability,
                                     tl_result_string(person, "group"),
                                     files[i],
                                     unfamiliar ? _("Unlike the training data") : "",
                                     NULL};
        tl_text_rows_add(rows, cells, outcome->wrong, g_hash_table_lookup(paths, files[i]));
    }
}

GtkWidget *tl_people_tab_new(JsonObject *result, const TlCohort *cohort)
{
    JsonArray *people = tl_result_list(result, "people");
    g_autoptr(GArray) outcomes = g_array_new(FALSE, FALSE, sizeof(Outcome));
    size_t n_wrong = 0;
    for (size_t i = 0; i < tl_json_length(people); i++) {
        const Outcome outcome = outcome_of(tl_json_object_at(people, i), cohort);
        g_array_append_val(outcomes, outcome);
        n_wrong += outcome.wrong;
    }
    g_array_sort(outcomes, compare_outcomes);
    g_autoptr(GHashTable) paths = paths_by_name(cohort);
    GListStore *rows = tl_text_rows_new();
    for (size_t i = 0; i < outcomes->len; i++)
        add_person(rows, &g_array_index(outcomes, Outcome, i), paths);

    const TlColumn columns[] = {
        {_("Result"), true},
        {_("Person"), .keep_end = true},
        {_("True class")},
        {_("Predicted")},
        {_("P(true class)"), true},
        {cohort->n_groups > 0 ? _("Group") : NULL},
        {_("Recording"), .keep_end = true},
        {tl_result_number(result, "unfamiliar_share") > 0 ? _("Note") : NULL},
    };
    g_autofree char *title =
        g_strdup_printf(ngettext("%zu of %u people was misclassified",
                                 "%zu of %u people were misclassified", n_wrong),
                        n_wrong, outcomes->len);
    g_autofree char *subtitle = tl_result_provenance(result);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(title, subtitle, &content);
    GtkBox *panel = tl_panel_add(content, _("The surest mistakes first"),
                                 _("Click a person to open their recording. Probabilities are the "
                                   "mean over their segments, before calibration."));
    gtk_box_append(panel, tl_text_table_new(_("People"), columns, G_N_ELEMENTS(columns), rows));
    return tab;
}
