/* Several recipes side by side: one table, one ROC plot, and their AUC with its intervals. */
#include "tl-line-chart.h"
#include "tl-panels.h"
#include "tl-result-text.h"
#include "tl-tabs.h"
#include "tl-widgets.h"

#include <math.h>

#define N_DASHES 4

static JsonObject *level_of(JsonObject *result)
{
    return tl_result_child(result,
                           tl_result_split(result) == TL_SPLIT_SEGMENT ? "segment" : "person");
}

static GtkWidget *figure_cell(JsonObject *level, TlMetric metric)
{
    const TlEstimate estimate = tl_result_estimate(level, metric);
    g_autofree char *value = tl_result_value_text(metric, estimate.value);
    g_autofree char *interval = tl_result_interval_text(metric, estimate);
    GtkBox *cell =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
    gtk_box_append(cell, tl_line_new(value, "numeric", 0));
    gtk_box_append(cell, tl_line_new(interval, "panel-note numeric", 0));
    return GTK_WIDGET(cell);
}

static GtkWidget *details_button(const char *name, size_t index)
{
    g_autofree char *purpose = g_strdup_printf(_("Show the Figures of %s"), name);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "icon-name", "go-next-symbolic", "has-frame", FALSE, "valign",
                     GTK_ALIGN_CENTER, "tooltip-text", purpose, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, purpose,
                                   -1);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "u", (guint32)index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), TL_ACTION_SHOW_RECIPE);
    return button;
}

static GtkWidget *figures_table(JsonArray *results)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 3, "column-spacing", 12, NULL);
    gtk_grid_attach(grid, tl_line_new(_("Recipe"), "column-title", 0), 0, 0, 1, 1);
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        gtk_grid_attach(grid, tl_line_new(tl_metric_title(metric), "column-title", 0),
                        1 + (int32_t)metric, 0, 1, 1);
    for (size_t i = 0; i < tl_json_length(results); i++) {
        JsonObject *result = tl_json_object_at(results, i);
        const char *name = tl_result_string(result, "recipe");
        const int32_t row = 2 * (int32_t)i + 2;
        gtk_grid_attach(grid, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), 0, row - 1,
                        2 + TL_N_METRICS, 1);
        gtk_grid_attach(grid, tl_line_new(name, "leading", 0), 0, row, 1, 1);
        for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
            gtk_grid_attach(grid, figure_cell(level_of(result), metric), 1 + (int32_t)metric, row,
                            1, 1);
        gtk_grid_attach(grid, details_button(name, i), 1 + TL_N_METRICS, row, 1, 1);
    }
    return GTK_WIDGET(grid);
}

/* The sensitivity of a ROC curve just before, or else just after, its step at `x`. */
static double height_at(const double *xs, const double *ys, size_t count, double x, bool after)
{
    size_t next = 0;
    while (next < count && (after ? xs[next] <= x : xs[next] < x))
        next++;
    if (next == 0 || next == count)
        return next > 0;
    return ys[next - 1] +
           (ys[next] - ys[next - 1]) * (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The mean of the classes' curves, whose area is the mean of their AUC. Two classes have one curve.
 */
static void add_mean_curve(TlChart *chart, JsonObject *result, TlLook look)
{
    JsonArray *curves = tl_result_list(level_of(result), "roc");
    const size_t n_curves = tl_json_length(curves);
    g_autoptr(GArray) x = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < 2 * n_curves; i++) {
        size_t count = 0;
        g_autofree double *xs = tl_json_dup_numbers(tl_json_object_at(curves, i / 2),
                                                    "false_positive_rate", &count, NULL);
        g_array_append_vals(x, xs, (guint)count);
    }
    g_array_sort(x, compare_doubles);
    const double *steps = (const void *)x->data;
    g_autofree double *y = g_new0(double, x->len);
    for (size_t i = 0; i < n_curves; i++) {
        size_t n_x = 0;
        size_t n_y = 0;
        g_autofree double *xs =
            tl_json_dup_numbers(tl_json_object_at(curves, i), "false_positive_rate", &n_x, NULL);
        g_autofree double *ys =
            tl_json_dup_numbers(tl_json_object_at(curves, i), "true_positive_rate", &n_y, NULL);
        for (size_t j = 0; j < x->len; j++)
            y[j] += height_at(xs, ys, MIN(n_x, n_y), steps[j], j > 0 && steps[j - 1] == steps[j]) /
                    (double)n_curves;
    }
    tl_line_chart_add(chart, tl_result_string(result, "recipe"), look, steps, y, x->len);
}

static void add_charts(GtkBox *content, JsonArray *results, const TlCohort *cohort, bool by_segment)
{
    const size_t count = tl_json_length(results);
    TlChart *roc = tl_line_chart_new_unit(_("1 − specificity"), _("Sensitivity"), _("Chance"));
    TlChart *areas =
        tl_row_chart_new_estimates(by_segment ? _("AUC over segments") : _("AUC over people"), 0.5);
    for (size_t i = 0; i < count; i++) {
        const size_t back = count - 1 - i;
        add_mean_curve(roc, tl_json_object_at(results, back),
                       (TlLook){(int32_t)back, back % N_DASHES});
        JsonObject *result = tl_json_object_at(results, i);
        tl_row_chart_add_estimate(areas, tl_result_string(result, "recipe"),
                                  tl_result_estimate(level_of(result), TL_METRIC_AUC), i == 0);
    }
    roc->height_px += 40;
    GtkBox *row = tl_tab_add_row(content);
    tl_panel_add_chart(
        row, _("ROC curves"),
        cohort->n_classes > 2 ? _("The mean over the classes, each against the rest.") : NULL, roc);
    tl_panel_add_chart(row, tl_metric_title(TL_METRIC_AUC),
                       _("The best of several owes something to luck."), areas);
}

GtkWidget *tl_comparison_tab_new(JsonObject *comparison, const TlCohort *cohort)
{
    JsonArray *results = tl_result_list(comparison, "recipes");
    JsonObject *first = tl_json_object_at(results, 0);
    const size_t count = tl_json_length(results);
    const size_t n_people = (size_t)tl_result_number(tl_result_child(first, "person"), "n");
    const bool by_segment = tl_result_split(first) == TL_SPLIT_SEGMENT;
    g_autofree char *title = g_strdup_printf(
        ngettext("%zu recipe on the same %zu people", "%zu recipes on the same %zu people", count),
        count, n_people);
    g_autofree char *subtitle = tl_result_protocol(first);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(title, subtitle, &content);
    if (by_segment)
        tl_tab_add_warning(content, tl_result_optimism());
    g_auto(GStrv) left_out = tl_json_dup_strings(comparison, "left_out", NULL);
    if (left_out != NULL && left_out[0] != NULL) {
        g_autofree char *names = g_strjoinv(", ", left_out);
        g_autofree char *text =
            g_strdup_printf(_("Left out of all, since some recipe cannot use them: %s"), names);
        tl_tab_add_warning(content, text);
    }
    GtkBox *panel = tl_panel_add(content, NULL, NULL);
    gtk_box_append(panel, figures_table(results));
    gtk_box_append(
        panel,
        tl_paragraph_new(by_segment
                             /* xgettext:no-c-format */
                             ? _("Over each recipe’s own segments, with 95% intervals over people.")
                             /* xgettext:no-c-format */
                             : _("Over people, with 95% intervals. Each fold tests the same people "
                                 "under every recipe."),
                         "panel-note"));
    add_charts(content, results, cohort, by_segment);
    return tab;
}
