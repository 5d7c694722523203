/* The runs that the main one is compared with: the audit's controls, and each channel alone. */
#include "tl-tabs.h"

#include "tl-card.h"
#include "tl-panels.h"
#include "tl-result-text.h"

#include <math.h>

static TlEstimate of_people(JsonObject *result, TlMetric metric)
{
    return tl_result_estimate(tl_result_child(result, "person"), metric);
}

static void add_reading(GtkBox *row, const char *control, JsonObject *outcome)
{
    const TlEstimate auc = of_people(outcome, TL_METRIC_AUC);
    g_autofree char *accuracy =
        tl_result_value_text(TL_METRIC_ACCURACY, of_people(outcome, TL_METRIC_ACCURACY).value);
    g_autofree char *interval = tl_result_interval_text(TL_METRIC_AUC, auc);
    g_autofree char *figures =
        g_strdup_printf(_("AUC %.2f (%s) · accuracy %s"), auc.value, interval, accuracy);
    TlNoticeLevel level;
    g_autofree char *reading = tl_result_read_control(control, outcome, &level);
    GtkBox *panel =
        tl_panel_add(row, tl_card_control_title(control), isnan(auc.value) ? NULL : figures);
    gtk_box_append(panel, tl_notice_new(level, reading));
    if (level == TL_NOTICE_WARNING)
        gtk_widget_add_css_class(GTK_WIDGET(panel), "troubled");
}

GtkWidget *tl_audit_tab_new(JsonObject *result, const TlCohort *cohort)
{
    JsonObject *audit = tl_result_child(result, "audit");
    g_autofree char *subtitle = tl_result_provenance(result);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(_("Controls that should score near chance"), subtitle, &content);
    TlChart *chart = tl_row_chart_new_estimates(_("AUC over people"), 0.5);
    tl_row_chart_add_estimate(chart, _("The model itself"), of_people(result, TL_METRIC_AUC), true);
    g_autoptr(GList) controls = json_object_get_members(audit);
    GtkBox *row = NULL;
    size_t count = 0;
    for (const GList *control = controls; control != NULL; control = control->next) {
        JsonObject *outcome = tl_result_child(audit, control->data);
        if (count++ % 2 == 0) {
            row = tl_tab_add_row(content);
            gtk_widget_set_vexpand(GTK_WIDGET(row), FALSE);
        }
        add_reading(row, control->data, outcome);
        if (!json_object_has_member(outcome, "skipped"))
            tl_row_chart_add_estimate(chart, tl_card_control_title(control->data),
                                      of_people(outcome, TL_METRIC_AUC), false);
    }
    chart->height_px += 50;
    GtkBox *panel = tl_panel_add_chart(
        content, _("The model beside its controls"),
        _("The nearer a control comes to the model, the less the model’s figure shows."), chart);
    gtk_widget_set_vexpand(GTK_WIDGET(panel), FALSE);
    return tab;
}

static int compare_by_auc(const void *a, const void *b)
{
    const double x = of_people(*(JsonObject *const *)a, TL_METRIC_AUC).value;
    const double y = of_people(*(JsonObject *const *)b, TL_METRIC_AUC).value;
    return (x < y) - (x > y);
}

static TlChart *channels_chart(JsonObject *result, const GPtrArray *runs, TlMetric metric,
                               const char *axis_title, double chance)
{
    TlChart *chart = tl_row_chart_new_estimates(axis_title, chance);
    tl_row_chart_add_estimate(chart, _("All channels"), of_people(result, metric), true);
    for (size_t i = 0; i < runs->len; i++)
        tl_row_chart_add_estimate(chart, tl_result_string(runs->pdata[i], "label"),
                                  of_people(runs->pdata[i], metric), false);
    return chart;
}

GtkWidget *tl_channels_tab_new(JsonObject *result, const TlCohort *cohort)
{
    JsonArray *channels = tl_result_list(result, "channels");
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    for (size_t i = 0; i < tl_json_length(channels); i++)
        g_ptr_array_add(runs, tl_json_object_at(channels, i));
    g_ptr_array_sort(runs, compare_by_auc);
    g_autofree char *subtitle = tl_result_provenance(result);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(_("Each channel alone"), subtitle, &content);
    GtkBox *row = tl_tab_add_row(content);
    tl_panel_add_chart(row, tl_metric_title(TL_METRIC_AUC),
                       _("Best first. The best of many owes something to luck."),
                       channels_chart(result, runs, TL_METRIC_AUC, _("AUC over people"), 0.5));
    tl_panel_add_chart(
        row, tl_metric_title(TL_METRIC_ACCURACY), _("In the same order."),
        channels_chart(result, runs, TL_METRIC_ACCURACY, _("Share of people classified rightly"),
                       tl_result_number(tl_result_child(result, "person"), "chance")));
    return tab;
}
