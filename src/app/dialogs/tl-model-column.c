/* A result with its warnings and evidence under it. The evidence is there before the result is. */
#include "tl-model-column.h"

#include "tl-card-dialog.h"
#include "tl-card.h"
#include "tl-widgets.h"
#include "tl-wording.h"

struct _TlModelColumn {
    AdwBin parent_instance;
    GtkLabel *title;
    GtkLabel *headline;
    GtkLabel *detail;
    GtkProgressBar *progress;
    GtkWidget *rule;
    GtkBox *evidence;
    GtkWidget *show_button;

    TlModelInfo *info;
    char *location;
    TlAnalysis *analysis;
    bool settled;
};

static guint chosen_signal;

G_DEFINE_FINAL_TYPE(TlModelColumn, tl_model_column, ADW_TYPE_BIN)

const char *tl_model_column_get_location(TlModelColumn *self)
{
    return self->location;
}

TlAnalysis *tl_model_column_get_analysis(TlModelColumn *self)
{
    return self->analysis;
}

bool tl_model_column_is_settled(TlModelColumn *self)
{
    return self->settled;
}

void tl_model_column_show_waiting(TlModelColumn *self, const char *status)
{
    gtk_label_set_text(self->headline, status);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), FALSE);
}

GtkProgressBar *tl_model_column_show_running(TlModelColumn *self)
{
    gtk_label_set_text(self->headline, _("Analyzing…"));
    gtk_widget_set_visible(GTK_WIDGET(self->progress), TRUE);
    return self->progress;
}

static void add_warning(TlModelColumn *self, TlNoticeLevel level, const char *text)
{
    gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(self->rule)),
                               tl_notice_new(level, text), gtk_widget_get_prev_sibling(self->rule));
}

void tl_model_column_show_failure(TlModelColumn *self, const char *message)
{
    self->settled = true;
    tl_model_column_show_waiting(self, _("No result"));
    add_warning(self, TL_NOTICE_ERROR, message);
}

void tl_model_column_show_result(TlModelColumn *self, TlAnalysis *analysis)
{
    self->settled = true;
    self->analysis = tl_analysis_ref(analysis);
    const TlResult result = tl_analysis_result(analysis);
    g_autofree char *headline = tl_wording_headline(analysis, &result);
    g_autofree char *tally = tl_wording_tally(analysis, &result);
    /* Translators: a class, its probability, and how many segments agree. */
    g_autofree char *detail =
        g_strdup_printf(_("%s %.2f · %s"), analysis->model->classes[result.class_index],
                        result.probabilities[result.class_index], tally);
    tl_model_column_show_waiting(self, headline);
    gtk_widget_remove_css_class(GTK_WIDGET(self->headline), "dim-label");
    gtk_label_set_text(self->detail, detail);
    gtk_widget_set_visible(GTK_WIDGET(self->detail), TRUE);
    gtk_widget_set_sensitive(self->show_button, TRUE);
    const TlSegmentPlan *plan = analysis->plan;
    if (plan->unfamiliar)
        add_warning(self, TL_NOTICE_ERROR, tl_unfamiliar_warning());
    for (guint i = 0; i < plan->warnings->len; i++)
        add_warning(self, TL_NOTICE_WARNING, plan->warnings->pdata[i]);
}

static void choose(TlModelColumn *self)
{
    g_signal_emit(self, chosen_signal, 0);
}

static void show_card(TlModelColumn *self)
{
    GtkWindow *parent = GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self)));
    gtk_window_present(tl_card_dialog_new(parent, self->info));
}

static void tl_model_column_finalize(GObject *object)
{
    TlModelColumn *self = TL_MODEL_COLUMN(object);
    tl_model_info_unref(self->info);
    g_free(self->location);
    g_clear_pointer(&self->analysis, tl_analysis_unref);
    G_OBJECT_CLASS(tl_model_column_parent_class)->finalize(object);
}

static void tl_model_column_class_init(TlModelColumnClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_model_column_finalize;
    chosen_signal = tl_signal_new(klass, "chosen", G_TYPE_NONE, G_TYPE_NONE);
    tl_class_use_template(klass, "model-column");
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, title);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, headline);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, detail);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, progress);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, rule);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, evidence);
    gtk_widget_class_bind_template_child(widget_class, TlModelColumn, show_button);
    gtk_widget_class_bind_template_callback(widget_class, choose);
    gtk_widget_class_bind_template_callback(widget_class, show_card);
}

static void tl_model_column_init(TlModelColumn *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

TlModelColumn *tl_model_column_new(const TlModelEntry *entry, GtkSizeGroup *titles)
{
    TlModelColumn *self = g_object_new(TL_TYPE_MODEL_COLUMN, NULL);
    self->info = tl_model_info_ref(entry->info);
    self->location = g_strdup(entry->location);
    tl_label_set_plain(self->title, entry->info->title);
    gtk_size_group_add_widget(titles, GTK_WIDGET(self->title));
    g_auto(GStrv) sentences = tl_card_evidence(entry->info);
    for (size_t i = 0; sentences[i] != NULL; i++)
        gtk_box_append(self->evidence, tl_paragraph_new(sentences[i], NULL));
    return self;
}
