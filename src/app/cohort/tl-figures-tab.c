/* The result at a glance: a headline, the metrics, and the confusion, ROC and calibration plots. */
#include "tl-tabs.h"

#include "tl-card.h"
#include "tl-confusion-chart.h"
#include "tl-line-chart.h"
#include "tl-panels.h"
#include "tl-result-text.h"

#include <math.h>

static char *headline(JsonObject *result)
{
    const TlSplitKind split = tl_result_split(result);
    JsonObject *level = tl_result_child(result, split == TL_SPLIT_SEGMENT ? "segment" : "person");
    const double count = tl_result_number(level, "n");
    const double right = count * tl_result_number(level, "accuracy");
    if (split == TL_SPLIT_SEGMENT)
        return g_strdup_printf(_("Right for %.0f of %.0f segments, from people it had seen"), right,
                               count);
    if (split == TL_SPLIT_GROUP)
        return g_strdup_printf(_("Right for %.0f of %.0f people, from groups it had not seen"),
                               right, count);
    return g_strdup_printf(_("Right for %.0f of %.0f people it had not seen"), right, count);
}

static void add_warnings(GtkBox *content, JsonObject *result)
{
    JsonObject *people = tl_result_child(result, "person");
    const double chance = tl_result_number(people, "chance");
    g_autofree char *guessing = g_strdup_printf(
        _("That is not clearly better than guessing, which gets %.0f%% right."), 100 * chance);
    if (tl_result_split(result) == TL_SPLIT_SEGMENT)
        tl_tab_add_warning(content, tl_result_optimism());
    else if (!(tl_result_estimate(people, TL_METRIC_ACCURACY).low > chance))
        tl_tab_add_warning(content, guessing);

    JsonObject *audit = tl_result_child(result, "audit");
    g_autoptr(GList) controls = audit != NULL ? json_object_get_members(audit) : NULL;
    g_autoptr(GString) names = g_string_new(NULL);
    for (const GList *control = controls; control != NULL; control = control->next) {
        TlNoticeLevel level;
        g_free(
            tl_result_read_control(control->data, tl_result_child(audit, control->data), &level));
        if (level == TL_NOTICE_WARNING)
            g_string_append_printf(names, "%s“%s”", names->len > 0 ? ", " : "",
                                   tl_card_control_title(control->data));
    }
    g_autofree char *audited = g_strdup_printf(
        _("Controls that should not score above chance did: %s. See the audit."), names->str);
    if (names->len > 0)
        tl_tab_add_warning(content, audited);
}

static void attach_figure(GtkGrid *grid, int32_t row, TlMetric metric, JsonObject *level,
                          const char *style)
{
    const TlEstimate estimate = tl_result_estimate(level, metric);
    g_autofree char *value = tl_result_value_text(metric, estimate.value);
    g_autofree char *interval = tl_result_interval_text(metric, estimate);
    GtkBox *cell =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
    GtkWidget *labels[] = {tl_line_new(value, style, 0),
                           tl_line_new(interval, "panel-note numeric", 0)};
    gtk_label_set_ellipsize(GTK_LABEL(labels[0]), PANGO_ELLIPSIZE_NONE);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        gtk_widget_set_valign(labels[i], GTK_ALIGN_CENTER);
        gtk_box_append(cell, labels[i]);
    }
    gtk_grid_attach(grid, GTK_WIDGET(cell), 1 + (int32_t)metric, row, 1, 1);
}

static GtkWidget *metrics_grid(JsonObject *result)
{
    JsonObject *weighted = tl_result_child(result, "weighted");
    const struct {
        const char *title;
        JsonObject *figures;
    } levels[] = {
        {_("People"), tl_result_child(result, "person")},
        {_("Segments"), tl_result_child(result, "segment")},
        {_("Voting blocks"), tl_result_child(result, "block")},
        {_("People, weighted"), tl_result_child(weighted, "person")},
        {_("Segments, weighted"), tl_result_child(weighted, "segment")},
    };
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 5, "column-spacing", 12, NULL);
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        gtk_grid_attach(grid, tl_line_new(tl_metric_title(metric), "column-title", 0),
                        1 + (int32_t)metric, 0, 1, 1);
    for (int32_t i = 0; i < (int32_t)G_N_ELEMENTS(levels); i++) {
        if (levels[i].figures == NULL)
            continue;
        g_autofree char *title = g_strdup_printf(i < 3 ? "%s (%.0f)" : "%s", levels[i].title,
                                                 tl_result_number(levels[i].figures, "n"));
        const char *style = i == 0 ? "numeric leading" : "numeric";
        gtk_grid_attach(grid, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), 0, 2 * i + 1,
                        1 + TL_N_METRICS, 1);
        GtkWidget *heading = tl_line_new(title, style, 0);
        gtk_label_set_ellipsize(GTK_LABEL(heading), PANGO_ELLIPSIZE_NONE);
        gtk_grid_attach(grid, heading, 0, 2 * i + 2, 1, 1);
        for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
            attach_figure(grid, 2 * i + 2, metric, levels[i].figures, style);
    }
    return GTK_WIDGET(grid);
}

static char *metrics_note(JsonObject *result)
{
    const char *positive = tl_result_string(result, "positive");
    const char *column = tl_result_string(tl_result_child(result, "weighted"), "by");
    /* xgettext:no-c-format */
    GString *note = g_string_new(_("Ranges are 95% intervals over people."));
    g_string_append_c(note, ' ');
    if (*positive != '\0')
        g_string_append_printf(note, _("Sensitivity and precision refer to %s."), positive);
    else
        g_string_append(note, _("All but accuracy are means over the classes, each against the "
                                "rest."));
    if (*column != '\0')
        g_string_append_printf(note, _(" Weights balance “%s” between the classes."), column);
    if (tl_result_split(result) == TL_SPLIT_PAIR)
        g_string_append_printf(note, _(" Pairs put in the right order: %.0f%%."),
                               100 * tl_result_number(result, "mean_fold_auc"));
    const double weighted_order =
        tl_result_number(tl_result_child(result, "weighted"), "mean_fold_auc");
    if (!isnan(weighted_order))
        g_string_append_printf(note, _(" With weights: %.0f%%."), 100 * weighted_order);
    return g_string_free(note, FALSE);
}

static TlChart *confusion_chart(JsonObject *level, const TlCohort *cohort)
{
    const size_t n = cohort->n_classes;
    JsonArray *rows = tl_result_list(level, "confusion");
    g_autofree double *counts = g_new0(double, n *n);
    for (size_t i = 0; i < n * n; i++)
        counts[i] = json_array_get_double_element(
            json_array_get_array_element(rows, (guint)(i / n)), (guint)(i % n));
    return tl_confusion_chart_new((const char *const *)cohort->classes, counts);
}

static void add_curve(TlChart *chart, const char *name, TlLook look, JsonObject *curve,
                      const char *x_key, const char *y_key)
{
    size_t n_x = 0;
    size_t n_y = 0;
    g_autofree double *x = tl_json_dup_numbers(curve, x_key, &n_x, NULL);
    g_autofree double *y = tl_json_dup_numbers(curve, y_key, &n_y, NULL);
    tl_line_chart_add(chart, name, look, x, y, MIN(n_x, n_y));
}

static void add_roc(TlChart *chart, const char *name, TlLook look, JsonObject *curve)
{
    add_curve(chart, name, look, curve, "false_positive_rate", "true_positive_rate");
}

/* With two classes, people and segments; with more, each class against the rest, over people. */
static TlChart *roc_chart(JsonObject *result, const TlCohort *cohort)
{
    TlChart *chart = tl_line_chart_new_unit(_("1 − specificity"), _("Sensitivity"), _("Chance"));
    JsonArray *curves = tl_result_list(tl_result_child(result, "person"), "roc");
    if (cohort->n_classes == 2) {
        add_roc(chart, _("Segments"), (TlLook){TL_HUE_ORANGE, 1},
                tl_json_object_at(tl_result_list(tl_result_child(result, "segment"), "roc"), 0));
        add_roc(chart, _("People"), (TlLook){TL_HUE_BLUE}, tl_json_object_at(curves, 0));
        return chart;
    }
    for (size_t i = tl_json_length(curves); i-- > 0;) {
        JsonObject *curve = tl_json_object_at(curves, i);
        const size_t k = (size_t)tl_result_number(curve, "class");
        add_roc(chart, cohort->classes[k], (TlLook){(int32_t)k, k % 4}, curve);
    }
    return chart;
}

static void add_calibration(GtkBox *row, JsonObject *result)
{
    const char *positive = tl_result_string(result, "positive");
    g_autofree char *x_title = *positive != '\0'
                                   ? g_strdup_printf(_("Probability given to %s"), positive)
                                   : g_strdup(_("Probability of the likeliest class"));
    TlChart *chart = tl_line_chart_new_unit(x_title, _("Share who are of that class"), _("Ideal"));
    JsonObject *raw = tl_result_child(tl_result_child(result, "calibration"), "raw");
    JsonObject *fitted = tl_result_child(tl_result_child(result, "calibration"), "calibrated");
    add_curve(chart, _("Raw"), (TlLook){TL_HUE_ORANGE, 1, true}, raw, "predicted", "observed");
    add_curve(chart, _("Calibrated"), (TlLook){TL_HUE_BLUE, 0, true}, fitted, "predicted",
              "observed");
    g_autofree char *note =
        fitted != NULL
            ? g_strdup_printf(_("Brier score %.3f raw, %.3f calibrated"),
                              tl_result_number(raw, "brier"), tl_result_number(fitted, "brier"))
            : g_strdup_printf(_("Brier score %.3f; this split does not calibrate"),
                              tl_result_number(raw, "brier"));
    tl_panel_add_chart(row, _("Calibration"), note, chart);
}

GtkWidget *tl_figures_tab_new(JsonObject *result, const TlCohort *cohort)
{
    g_autofree char *title = headline(result);
    g_autofree char *subtitle = tl_result_provenance(result);
    g_autofree char *note = metrics_note(result);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(title, subtitle, &content);
    add_warnings(content, result);
    GtkBox *panel = tl_panel_add(content, NULL, NULL);
    gtk_box_append(panel, metrics_grid(result));
    gtk_box_append(panel, tl_paragraph_new(note, "panel-note"));

    const bool by_segment = tl_result_split(result) == TL_SPLIT_SEGMENT;
    JsonObject *level = tl_result_child(result, by_segment ? "segment" : "person");
    g_autofree char *area =
        g_strdup_printf(_("AUC %.2f for people, %.2f for segments"),
                        tl_result_number(tl_result_child(result, "person"), "auc"),
                        tl_result_number(tl_result_child(result, "segment"), "auc"));
    GtkBox *row = tl_tab_add_row(content);
    tl_panel_add_chart(row, _("Confusion matrix"), by_segment ? _("Segments") : _("People"),
                       confusion_chart(level, cohort));
    tl_panel_add_chart(row, _("ROC curve"), area, roc_chart(result, cohort));
    add_calibration(row, result);
    return tab;
}
