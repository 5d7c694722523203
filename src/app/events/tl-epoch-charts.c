/* Makes each chart anew when what it shows has changed. */
#include "tl-epoch-charts.h"

#include "tl-chart-view.h"
#include "tl-epoch-image-chart.h"
#include "tl-erp-chart.h"
#include "tl-widgets.h"

G_DECLARE_FINAL_TYPE(TlEpochCharts, tl_epoch_charts, TL, EPOCH_CHARTS, GObject)

struct _TlEpochCharts {
    GObject parent_instance;
    TlTrials *trials;
    GtkBox *below; /* it owns this object */
    GtkBox *beside;
    GtkWidget *average; /* these two show the chosen trial; NULL without a result */
    GtkWidget *image;
    bool negative_up;
};

G_DEFINE_FINAL_TYPE(TlEpochCharts, tl_epoch_charts, G_TYPE_OBJECT)

static TlChart *new_average(TlEpochCharts *self)
{
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    const size_t trial = tl_trials_get_trial(self->trials);
    const TlErpOptions options = {self->negative_up, NULL,
                                  result->image + trial * result->n_columns, result->n_columns,
                                  trial + 1};
    return tl_erp_chart_new(result->epochs, result->row, &options);
}

static TlChart *new_image(TlEpochCharts *self)
{
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    return tl_trials_chart_new(result->epochs, result->row, result->image, result->n_columns,
                               (int64_t)tl_trials_get_trial(self->trials));
}

static void image_pressed(TlEpochCharts *self, int n_presses, double x, double y)
{
    const int64_t trial = tl_trials_chart_find(tl_trials_get_result(self->trials)->epochs,
                                               gtk_widget_get_height(self->image), y);
    if (trial >= 0)
        tl_trials_go_to(self->trials, trial);
}

static GtkWidget *add_chart(GtkBox *box, const char *title, TlChart *chart)
{
    GtkWidget *view = tl_chart_view_new(title, chart);
    g_object_set(view, "vexpand", TRUE, "margin-top", 4, "margin-start", 4, NULL);
    gtk_box_append(box, view);
    return view;
}

static void add_placeholder(GtkBox *box, const char *text)
{
    GtkWidget *label = tl_paragraph_new(text, "placeholder");
    g_object_set(label, "xalign", 0.5, "yalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "vexpand",
                 TRUE, NULL);
    gtk_box_append(box, label);
}

static void rebuild(TlEpochCharts *self)
{
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    tl_box_empty(self->below);
    tl_box_empty(self->beside);
    self->average = self->image = NULL;
    if (result == NULL) {
        add_placeholder(self->below, _("The selected channel’s average, its change in power (ERSP) "
                                       "and its inter-trial coherence (ITC) will show here."));
        add_placeholder(self->beside, _("The single trials will show here."));
        return;
    }
    TlEpochs *epochs = result->epochs;
    self->average = add_chart(self->below, _("Event-related potential"), new_average(self));
    if (result->ersp != NULL) {
        add_chart(self->below, _("Event-related spectral perturbation"),
                  tl_ersp_chart_new(epochs, result->ersp, result->row));
        add_chart(self->below, _("Inter-trial coherence"),
                  tl_coherence_chart_new(epochs, result->ersp, result->row));
    } else {
        add_placeholder(self->below, result->ersp_problem);
    }
    self->image = add_chart(self->beside, _("Single trials"), new_image(self));
    add_chart(self->beside, _("Averages of all channels"),
              tl_butterfly_chart_new(epochs, result->row, self->negative_up));
    add_chart(self->beside, _("Scalp map of the average"),
              tl_erp_map_chart_new(epochs, result->row));
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_object(click, "pressed", G_CALLBACK(image_pressed), self, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(self->image, GTK_EVENT_CONTROLLER(click));
}

static void trials_changed(TlEpochCharts *self, guint what)
{
    if (what & TL_TRIALS_RESULT) {
        rebuild(self);
    } else if ((what & TL_TRIALS_TRIAL) && self->average != NULL) {
        tl_chart_view_set_chart(self->average, new_average(self));
        tl_chart_view_set_chart(self->image, new_image(self));
    }
}

static void follow_polarity(TlEpochCharts *self)
{
    TlSelection *selection = tl_document_get_selection(tl_trials_get_document(self->trials));
    if (self->negative_up == tl_selection_get_display(selection)->negative_up)
        return;
    self->negative_up = !self->negative_up;
    rebuild(self);
}

static void tl_epoch_charts_finalize(GObject *object)
{
    g_object_unref(TL_EPOCH_CHARTS(object)->trials);
    g_object_unref(TL_EPOCH_CHARTS(object)->beside);
    G_OBJECT_CLASS(tl_epoch_charts_parent_class)->finalize(object);
}

static void tl_epoch_charts_class_init(TlEpochChartsClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_epoch_charts_finalize;
}

static void tl_epoch_charts_init(TlEpochCharts *self)
{
}

void tl_epoch_charts_attach(TlTrials *trials, GtkBox *below, GtkBox *beside)
{
    TlEpochCharts *self = g_object_new(tl_epoch_charts_get_type(), NULL);
    self->trials = g_object_ref(trials);
    self->below = below;
    self->beside = g_object_ref(beside);
    g_object_set_data_full(G_OBJECT(below), "tl-epoch-charts", self, g_object_unref);
    rebuild(self);
    g_signal_connect_object(trials, "changed", G_CALLBACK(trials_changed), self, G_CONNECT_SWAPPED);
    tl_document_watch(tl_trials_get_document(trials), TL_CHANGE_DISPLAY, self,
                      G_CALLBACK(follow_polarity));
}
