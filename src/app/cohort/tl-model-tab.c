/* Shows the card's essentials, and writes the model off the main loop. */
#include "tl-model-tab.h"

#include "tl-card-dialog.h"
#include "tl-card.h"
#include "tl-errand.h"
#include "tl-line-chart.h"
#include "tl-panels.h"
#include "tl-selection-chart.h"

struct _TlModelTab {
    AdwBin parent_instance;
    TlModel *model;
    TlCohort *cohort;
    bool unsaved;
    TlErrand *errand;

    GtkLabel *title;
    GtkBox *evidence;
    GtkWidget *buttons;
    TlNotice *notice;
    GtkBox *charts;
};

G_DEFINE_FINAL_TYPE(TlModelTab, tl_model_tab, ADW_TYPE_BIN)

static guint installed_signal;

typedef struct {
    TlModel *model;
    TlCohort *cohort;
    char *path;     /* NULL to install it */
    char *location; /* where it was installed */
} Writing;

static bool write_model(void *data, const TlProgress *progress, GError **error)
{
    Writing *writing = data;
    if (writing->path != NULL)
        return tl_cohort_check_output(writing->cohort, writing->path, error) &&
               tl_model_save(writing->model, writing->path, error);
    writing->location = tl_model_install(writing->model, NULL, error);
    return writing->location != NULL;
}

static void on_written(void *owner, void *data, const GError *error)
{
    TlModelTab *self = owner;
    const Writing *writing = data;
    gtk_widget_set_sensitive(self->buttons, TRUE);
    if (error != NULL) {
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
        return;
    }
    self->unsaved = false;
    g_autofree char *text = writing->path != NULL
                                ? g_strdup_printf(_("Saved as %s"), writing->path)
                                : g_strdup(_("Installed: it is in the model menu from now on."));
    tl_notice_show(self->notice, TL_NOTICE_GOOD, text);
    if (writing->location != NULL)
        g_signal_emit(self, installed_signal, 0, writing->location);
}

static void free_writing(void *data)
{
    g_autofree Writing *writing = data;
    tl_model_unref(writing->model);
    tl_cohort_unref(writing->cohort);
    g_free(writing->path);
    g_free(writing->location);
}

static void start_writing(void *owner, const char *path)
{
    static const TlErrandKind kind = {write_model, on_written, free_writing};
    TlModelTab *self = owner;
    const Writing writing = {tl_model_ref(self->model), tl_cohort_ref(self->cohort),
                             g_strdup(path)};
    gtk_widget_set_sensitive(self->buttons, FALSE);
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&writing, sizeof writing), NULL);
}

static void install_model(TlModelTab *self)
{
    start_writing(self, NULL);
}

static void save_model(TlModelTab *self)
{
    g_autofree char *name = g_strconcat(self->model->info->name, ".onnx", NULL);
    tl_choose_file(self, _("Save the Model"), g_strdelimit(name, "/", '-'), start_writing);
}

static void show_card(TlModelTab *self)
{
    gtk_window_present(
        tl_card_dialog_new(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))), self->model->info));
}

static void show_method(TlModelTab *self, const TlModelInfo *info)
{
    g_autofree char *method = tl_card_classical_text(info);
    if (method != NULL)
        gtk_widget_set_valign(GTK_WIDGET(tl_panel_add(self->charts, _("What was fitted"), method)),
                              GTK_ALIGN_START);
}

static void show_charts(TlModelTab *self, const TlModelInfo *info)
{
    tl_box_empty(self->charts);
    TlChart *selection = tl_selection_chart_new(info);
    if (selection != NULL)
        tl_panel_add_chart(self->charts, _("Channel selection"),
                           _("Mean relevance in a first model, which saw every channel."),
                           selection);
    size_t n_passes = 0;
    g_autofree double *losses = tl_json_dup_numbers(info->card, "loss", &n_passes, NULL);
    if (n_passes == 0) {
        show_method(self, info);
        return;
    }
    TlChart *chart = tl_line_chart_new_steps(_("Pass"), _("Loss (cross-entropy)"), n_passes);
    tl_line_chart_add(chart, _("Training"), (TlLook){TL_HUE_BLUE, .marked = true}, NULL, losses,
                      n_passes);
    tl_panel_add_chart(self->charts, _("Loss in training"),
                       _("The final network, trained on everyone."), chart);
}

void tl_model_tab_set_model(TlModelTab *self, TlModel *model, TlCohort *cohort)
{
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->model, tl_model_unref);
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    self->model = tl_model_ref(model);
    self->cohort = tl_cohort_ref(cohort);
    self->unsaved = true;
    gtk_widget_set_sensitive(self->buttons, TRUE);
    tl_notice_show(self->notice, TL_NOTICE_HINT, _("Not saved yet."));
    tl_label_set_plain(self->title, model->info->name);
    tl_box_empty(self->evidence);
    g_auto(GStrv) sentences = tl_card_evidence(model->info);
    for (size_t i = 0; sentences[i] != NULL; i++)
        gtk_box_append(self->evidence, tl_paragraph_new(sentences[i], NULL));
    show_charts(self, model->info);
}

bool tl_model_tab_is_unsaved(TlModelTab *self)
{
    return self->unsaved;
}

static void tl_model_tab_dispose(GObject *object)
{
    TlModelTab *self = TL_MODEL_TAB(object);
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->model, tl_model_unref);
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    G_OBJECT_CLASS(tl_model_tab_parent_class)->dispose(object);
}

static void tl_model_tab_class_init(TlModelTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_model_tab_dispose;
    installed_signal = tl_signal_new(klass, "installed", G_TYPE_STRING, G_TYPE_NONE);
    tl_class_use_cohort_template(klass, "model-tab");
    gtk_widget_class_bind_template_child(widget_class, TlModelTab, title);
    gtk_widget_class_bind_template_child(widget_class, TlModelTab, evidence);
    gtk_widget_class_bind_template_child(widget_class, TlModelTab, buttons);
    gtk_widget_class_bind_template_child(widget_class, TlModelTab, notice);
    gtk_widget_class_bind_template_child(widget_class, TlModelTab, charts);
    gtk_widget_class_bind_template_callback(widget_class, install_model);
    gtk_widget_class_bind_template_callback(widget_class, save_model);
    gtk_widget_class_bind_template_callback(widget_class, show_card);
}

static void tl_model_tab_init(TlModelTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
