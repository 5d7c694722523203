/* The metrics of each fold, and how each fold's training went. */
#include "tl-tabs.h"

#include "tl-line-chart.h"
#include "tl-panels.h"
#include "tl-result-text.h"
#include "tl-text-table.h"

#define MAX_CURVES 20

static void add_level(GListStore *rows, const char *name, JsonObject *level)
{
    g_auto(GStrv) cells = g_new0(char *, TL_N_METRICS + 3);
    cells[0] = g_strdup(name);
    cells[1] = g_strdup_printf("%.0f", tl_result_number(level, "n"));
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++) {
        const TlEstimate estimate = tl_result_estimate(level, metric);
        g_autofree char *value = tl_result_value_text(metric, estimate.value);
        g_autofree char *interval = tl_result_interval_text(metric, estimate);
        cells[2 + metric] =
            *interval != '\0' ? g_strdup_printf("%s (%s)", value, interval) : g_strdup(value);
    }
    tl_text_rows_add(rows, (const char *const *)cells, false, NULL);
}

static GtkWidget *folds_table(JsonObject *result, const char *key, const char *title)
{
    JsonArray *folds = tl_result_list(result, "folds");
    const TlSplitKind split = tl_result_split(result);
    const bool named = split == TL_SPLIT_GROUP || split == TL_SPLIT_PAIR;
    TlColumn columns[TL_N_METRICS + 2] = {{_("Fold")}, {title, true}};
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        columns[2 + metric] = (TlColumn){tl_metric_title(metric), true};
    GListStore *rows = tl_text_rows_new();
    for (size_t i = 0; i < tl_json_length(folds); i++) {
        JsonObject *fold = tl_json_object_at(folds, i);
        /* Numbers count from 1 here, as they do while the folds run. */
        g_autofree char *number = g_strdup_printf("%zu", i + 1);
        add_level(rows, named ? tl_result_string(fold, "name") : number,
                  tl_result_child(fold, key));
    }
    return tl_text_table_new(title, columns, G_N_ELEMENTS(columns), rows);
}

static void add_tables(GtkBox *content, JsonObject *result)
{
    GtkStack *stack = GTK_STACK(gtk_stack_new());
    gtk_stack_add_titled(stack, folds_table(result, "person", _("People")), NULL, _("People"));
    gtk_stack_add_titled(stack, folds_table(result, "segment", _("Segments")), NULL, _("Segments"));
    GtkBox *panel = tl_panel_add(content, NULL, NULL);
    gtk_box_append(panel, g_object_new(GTK_TYPE_STACK_SWITCHER, "stack", stack, "halign",
                                       GTK_ALIGN_START, NULL));
    gtk_box_append(panel, GTK_WIDGET(stack));
}

static TlChart *loss_chart(JsonArray *folds)
{
    const struct {
        const char *key;
        const char *title;
        TlLook look;
    } kinds[] = {{"validation_loss", _("Validation"), {TL_HUE_ORANGE, 1}},
                 {"loss", _("Training"), {TL_HUE_BLUE}}};
    TlChart *chart = tl_line_chart_new_steps(_("Pass"), _("Loss (cross-entropy)"), 0);
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++)
        for (size_t i = 0; i < MIN(tl_json_length(folds), MAX_CURVES); i++) {
            size_t n_passes = 0;
            g_autofree double *losses =
                tl_json_dup_numbers(tl_json_object_at(folds, i), kinds[kind].key, &n_passes, NULL);
            tl_line_chart_add(chart, i == 0 ? kinds[kind].title : NULL, kinds[kind].look, NULL,
                              losses, n_passes);
        }
    return chart;
}

GtkWidget *tl_folds_tab_new(JsonObject *result, const TlCohort *cohort)
{
    JsonArray *folds = tl_result_list(result, "folds");
    g_autofree char *subtitle = tl_result_provenance(result);
    g_autofree char *note = tl_json_length(folds) > MAX_CURVES
                                ? g_strdup_printf(_("The first %d folds."), MAX_CURVES)
                                : g_strdup(_("A line for each fold."));
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(_("Fold by fold"), subtitle, &content);
    add_tables(content, result);
    if (tl_result_list(tl_json_object_at(folds, 0), "loss") != NULL)
        tl_panel_add_chart(content, _("Loss in training"), note, loss_chart(folds));
    return tab;
}
