/* Samples a run's log a few times a second. */
#include "tl-progress-tab.h"

#include "tl-chart-view.h"
#include "tl-line-chart.h"
#include "tl-panels.h"

#include <math.h>

#define INTERVAL_MS 200

struct _TlProgressTab {
    AdwBin parent_instance;
    TlRunLog *log;
    guint timer;
    bool trains;
    size_t n_drawn;
    GtkWidget *view;

    GtkBox *content;
    GtkLabel *title;
    GtkLabel *stage;
    GtkLabel *time_left;
    GtkProgressBar *bar;
    TlNotice *notice;
    GtkBox *curves;
};

G_DEFINE_FINAL_TYPE(TlProgressTab, tl_progress_tab, ADW_TYPE_BIN)

static void add_network(TlChart *chart, const TlPass *passes, size_t count, const char *name,
                        bool current)
{
    g_autofree double *losses = g_new(double, 2 * count);
    for (size_t i = 0; i < count; i++) {
        losses[i] = passes[i].loss;
        losses[count + i] = passes[i].validation_loss;
    }
    if (current)
        tl_line_chart_add(chart, _("Validation"), (TlLook){TL_HUE_ORANGE, 1, true}, NULL,
                          losses + count, count);
    tl_line_chart_add(chart, name,
                      current ? (TlLook){TL_HUE_BLUE, .marked = true}
                              : (TlLook){TL_HUE_GREY, .faint = true},
                      NULL, losses, count);
}

static TlChart *loss_chart(const TlPass *passes, size_t count)
{
    TlChart *chart = tl_line_chart_new_steps(_("Pass"), _("Loss (cross-entropy)"),
                                             count > 0 ? passes[0].n_passes : 0);
    for (size_t first = 0, end = 1; end <= count; end++) {
        if (end < count && passes[end].pass > 0)
            continue;
        const char *earlier = first == 0 ? _("Earlier networks") : NULL;
        add_network(chart, passes + first, end - first, end == count ? _("Training") : earlier,
                    end == count);
        first = end;
    }
    return chart;
}

/* Coarser the further off, so that it does not flicker. */
static char *time_left_text(double fraction, double left_s)
{
    const double percent = floor(100 * fraction);
    if (isnan(left_s))
        return g_strdup_printf(_("%.0f%%"), percent);
    if (left_s < 55)
        return g_strdup_printf(_("%.0f%% · about %.0f s left"), percent, 5 * ceil(left_s / 5));
    if (left_s < 90 * 60)
        return g_strdup_printf(_("%.0f%% · about %.0f min left"), percent, round(left_s / 60));
    return g_strdup_printf(_("%.0f%% · about %.1f h left"), percent, left_s / 3600);
}

/* They come with the first pass, since a classifier has none. */
static void show_curves(TlProgressTab *self, bool shown)
{
    gtk_widget_set_visible(GTK_WIDGET(self->curves), shown);
    gtk_widget_set_valign(GTK_WIDGET(self->content), shown ? GTK_ALIGN_FILL : GTK_ALIGN_CENTER);
}

static gboolean refresh(void *user_data)
{
    TlProgressTab *self = user_data;
    g_auto(TlRunState) state = tl_run_log_sample(self->log, g_get_monotonic_time());
    if (state.stage == NULL) {
        gtk_progress_bar_pulse(self->bar);
        return G_SOURCE_CONTINUE;
    }
    g_autofree char *time_left = time_left_text(state.fraction, state.left_s);
    tl_label_set_plain(self->stage, state.stage);
    gtk_label_set_text(self->time_left, time_left);
    gtk_progress_bar_set_fraction(self->bar, state.fraction);
    if (self->trains && state.resumed)
        tl_notice_show(self->notice, TL_NOTICE_GOOD,
                       _("Resumed: the folds that were finished before are not run again."));
    if (state.n_reported != self->n_drawn) {
        tl_chart_view_set_chart(self->view,
                                loss_chart((const void *)state.passes->data, state.passes->len));
        show_curves(self, true);
    }
    self->n_drawn = state.n_reported;
    return G_SOURCE_CONTINUE;
}

void tl_progress_tab_follow(TlProgressTab *self, const char *title, TlRunLog *log, bool trains)
{
    tl_progress_tab_stop(self);
    self->log = log != NULL ? tl_run_log_ref(log) : tl_run_log_new();
    self->trains = trains;
    self->n_drawn = 0;
    self->timer = g_timeout_add(INTERVAL_MS, refresh, self);
    tl_label_set_plain(self->title, title);
    gtk_label_set_text(self->stage, _("Starting"));
    gtk_label_set_text(self->time_left, "");
    gtk_progress_bar_set_fraction(self->bar, 0);
    tl_notice_show(self->notice, TL_NOTICE_HINT, NULL);
    tl_chart_view_set_chart(self->view, loss_chart(NULL, 0));
    show_curves(self, false);
}

void tl_progress_tab_stop(TlProgressTab *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->log, tl_run_log_unref);
}

static void tl_progress_tab_dispose(GObject *object)
{
    tl_progress_tab_stop(TL_PROGRESS_TAB(object));
    G_OBJECT_CLASS(tl_progress_tab_parent_class)->dispose(object);
}

static void tl_progress_tab_class_init(TlProgressTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_progress_tab_dispose;
    tl_class_use_cohort_template(klass, "progress-tab");
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, content);
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, title);
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, stage);
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, time_left);
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, bar);
    gtk_widget_class_bind_template_child(widget_class, TlProgressTab, notice);
}

static void tl_progress_tab_init(TlProgressTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->curves =
        tl_panel_add_chart(self->content, _("Loss of the network being trained"),
                           _("Each fold trains a network of its own."), loss_chart(NULL, 0));
    self->view = gtk_widget_get_last_child(GTK_WIDGET(self->curves));
}
