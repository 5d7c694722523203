/* Runs the models that apply one after another, each on every core, and says if they agree. */
#include "tl-compare-dialog.h"

#include "tl-errand.h"
#include "tl-model-column.h"
#include "tl-widgets.h"

#define MAX_COLUMNS 4

struct _TlCompareDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkButton *stop_button;
    TlNotice *summary;
    GtkGrid *grid;
    GtkWidget *others_section;
    GtkBox *others;

    TlRecording *recording;
    GArray *exclusions;
    GPtrArray *known;
    GPtrArray *columns; /* owned by the grid */
    TlModelColumn *running;
    bool stopped;
    TlErrand *errand;
};

typedef struct {
    GPtrArray *entries;
    TlRecording *recording;
    GArray *exclusions;
    char *location;
    TlAnalysis *analysis;
} Work;

static guint analysed_signal;
static guint chosen_signal;

G_DEFINE_FINAL_TYPE(TlCompareDialog, tl_compare_dialog, ADW_TYPE_WINDOW)

static bool list_models(void *data, const TlProgress *progress, GError **error)
{
    ((Work *)data)->entries = tl_model_list();
    return true;
}

static bool run_model(void *data, const TlProgress *progress, GError **error)
{
    Work *work = data;
    const TlProgress silent = {.cancellable = progress->cancellable};
    g_autoptr(TlModel) model = tl_model_open(work->location, error);
    if (model != NULL)
        work->analysis =
            tl_analysis_prepare_excluding(work->recording, model, work->exclusions, &silent, error);
    return work->analysis != NULL && tl_analysis_run(work->analysis, work->recording, model,
                                                     &(TlRun){.progress = *progress}, error);
}

static void free_work(void *data)
{
    g_autofree Work *work = data;
    g_clear_pointer(&work->entries, g_ptr_array_unref);
    g_clear_pointer(&work->recording, tl_recording_unref);
    g_clear_pointer(&work->analysis, tl_analysis_unref);
    g_clear_pointer(&work->exclusions, g_array_unref);
    g_free(work->location);
}

/* Models with other classes answer another question, so they cannot disagree. */
static bool disagree(const TlAnalysis *a, const TlAnalysis *b)
{
    if (a == NULL || b == NULL)
        return false;
    const TlResult first = tl_analysis_result(a);
    const TlResult second = tl_analysis_result(b);
    const char *first_class = a->model->classes[first.class_index];
    const char *second_class = b->model->classes[second.class_index];
    return !first.inconclusive && !second.inconclusive && !g_str_equal(first_class, second_class) &&
           g_strv_contains((const char *const *)a->model->classes, second_class) &&
           g_strv_contains((const char *const *)b->model->classes, first_class);
}

static void show_summary(TlCompareDialog *self)
{
    const GPtrArray *columns = self->columns;
    bool disagreement = false;
    for (guint i = 0; i < columns->len; i++)
        for (guint j = 0; j < i; j++)
            disagreement |= disagree(tl_model_column_get_analysis(columns->pdata[i]),
                                     tl_model_column_get_analysis(columns->pdata[j]));
    if (columns->len == 0)
        tl_notice_show(self->summary, TL_NOTICE_WARNING, _("No model applies to this recording."));
    else if (disagreement)
        tl_notice_show(self->summary, TL_NOTICE_WARNING,
                       _("The models disagree. Weigh each result by the evidence under it."));
    else if (columns->len > 1)
        tl_notice_show(self->summary, TL_NOTICE_HINT,
                       _("Models that learned from the same recordings share their mistakes, so "
                         "their agreeing is no independent confirmation."));
}

static void on_model_run(void *owner, void *data, const GError *error);

static void go_on(TlCompareDialog *self)
{
    static const TlErrandKind kind = {run_model, on_model_run, free_work};
    self->running = NULL;
    bool unfinished = false;
    for (guint i = 0; i < self->columns->len; i++) {
        TlModelColumn *column = self->columns->pdata[i];
        if (tl_model_column_is_settled(column))
            continue;
        tl_model_column_show_waiting(column, self->stopped ? _("Stopped") : _("Waiting"));
        if (!unfinished && !self->stopped)
            self->running = column;
        unfinished = true;
    }
    gtk_button_set_label(self->stop_button, self->stopped ? _("_Continue") : _("_Stop"));
    gtk_widget_set_visible(GTK_WIDGET(self->stop_button), unfinished);
    show_summary(self);
    if (self->running == NULL)
        return;
    Work *work = g_new0(Work, 1);
    work->recording = tl_recording_ref(self->recording);
    work->exclusions = self->exclusions != NULL ? g_array_ref(self->exclusions) : NULL;
    work->location = g_strdup(tl_model_column_get_location(self->running));
    tl_errand_start(&self->errand, &kind, self, work, tl_model_column_show_running(self->running));
}

static void on_model_run(void *owner, void *data, const GError *error)
{
    TlCompareDialog *self = owner;
    TlAnalysis *analysis = ((Work *)data)->analysis;
    if (error != NULL)
        tl_model_column_show_failure(self->running, error->message);
    else
        tl_model_column_show_result(self->running, analysis);
    go_on(self);
    if (error == NULL)
        g_signal_emit(self, analysed_signal, 0, analysis);
}

static void stop_or_continue(TlCompareDialog *self)
{
    self->stopped = !self->stopped;
    tl_errand_abandon(&self->errand);
    go_on(self);
}

static void on_chosen(TlModelColumn *column, TlCompareDialog *dialog)
{
    g_autoptr(TlCompareDialog) self = g_object_ref(dialog);
    tl_errand_abandon(&self->errand);
    g_signal_emit(self, chosen_signal, 0, tl_model_column_get_analysis(column),
                  tl_model_column_get_location(column));
    gtk_window_destroy(GTK_WINDOW(self));
}

static TlAnalysis *find_known(TlCompareDialog *self, const TlModelInfo *info)
{
    for (guint i = 0; i < self->known->len; i++) {
        TlAnalysis *analysis = self->known->pdata[i];
        if (g_str_equal(analysis->model->hash, info->hash) &&
            tl_analysis_result(analysis).n_done == analysis->plan->n_segments)
            return analysis;
    }
    return NULL;
}

static void add_column(TlCompareDialog *self, const TlModelEntry *entry, GtkSizeGroup *titles)
{
    TlModelColumn *column = tl_model_column_new(entry, titles);
    const int place = (int)self->columns->len;
    gtk_grid_attach(self->grid, GTK_WIDGET(column), place % MAX_COLUMNS, place / MAX_COLUMNS, 1, 1);
    g_ptr_array_add(self->columns, column);
    g_signal_connect(column, "chosen", G_CALLBACK(on_chosen), self);
    TlAnalysis *known = find_known(self, entry->info);
    if (known != NULL)
        tl_model_column_show_result(column, known);
}

static void add_other(TlCompareDialog *self, const TlModelInfo *info, const char *reason)
{
    GtkWidget *title = tl_paragraph_new(info->title, NULL);
    gtk_widget_set_margin_top(title, 6);
    gtk_box_append(self->others, title);
    gtk_box_append(self->others, tl_paragraph_new(reason, "dim-label"));
    gtk_widget_set_visible(self->others_section, TRUE);
}

static bool applies(const TlModelInfo *info, const TlRecording *recording, GError **error)
{
    if (info->synthetic && !recording->synthetic)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("It was trained on synthetic recordings, and this one is not."));
    return tl_model_applies(info, recording, error);
}

static void on_listed(void *owner, void *data, const GError *unused)
{
    TlCompareDialog *self = owner;
    const GPtrArray *entries = ((Work *)data)->entries;
    g_autoptr(GtkSizeGroup) titles = gtk_size_group_new(GTK_SIZE_GROUP_VERTICAL);
    for (guint i = 0; i < entries->len; i++) {
        const TlModelEntry *entry = entries->pdata[i];
        g_autoptr(GError) error = NULL;
        if (applies(entry->info, self->recording, &error))
            add_column(self, entry, titles);
        else
            add_other(self, entry->info, error->message);
    }
    go_on(self);
}

static void tl_compare_dialog_dispose(GObject *object)
{
    TlCompareDialog *self = TL_COMPARE_DIALOG(object);
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->recording, tl_recording_unref);
    g_clear_pointer(&self->exclusions, g_array_unref);
    g_clear_pointer(&self->known, g_ptr_array_unref);
    g_clear_pointer(&self->columns, g_ptr_array_unref);
    G_OBJECT_CLASS(tl_compare_dialog_parent_class)->dispose(object);
}

static void tl_compare_dialog_class_init(TlCompareDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_compare_dialog_dispose;
    analysed_signal = tl_signal_new(klass, "analysed", G_TYPE_POINTER, G_TYPE_NONE);
    chosen_signal = tl_signal_new(klass, "chosen", G_TYPE_POINTER, G_TYPE_STRING);
    tl_class_use_template(klass, "compare-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, stop_button);
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, summary);
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, grid);
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, others_section);
    gtk_widget_class_bind_template_child(widget_class, TlCompareDialog, others);
    gtk_widget_class_bind_template_callback(widget_class, stop_or_continue);
}

static void tl_compare_dialog_init(TlCompareDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->known = g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
    self->columns = g_ptr_array_new();
}

GtkWindow *tl_compare_dialog_new(GtkWindow *parent, TlRecording *recording, GArray *exclusions,
                                 const GPtrArray *known)
{
    static const TlErrandKind kind = {list_models, on_listed, free_work};
    TlCompareDialog *self = tl_dialog_new(TL_TYPE_COMPARE_DIALOG, parent);
    self->recording = tl_recording_ref(recording);
    self->exclusions = exclusions != NULL ? g_array_ref(exclusions) : NULL;
    for (guint i = 0; known != NULL && i < known->len; i++)
        if (tl_exclusions_are_kept(exclusions, known->pdata[i]))
            g_ptr_array_add(self->known, tl_analysis_ref(known->pdata[i]));
    g_autofree char *name = g_filename_display_basename(recording->path);
    adw_window_title_set_subtitle(self->heading, name);
    tl_errand_start(&self->errand, &kind, self, g_new0(Work, 1), NULL);
    return GTK_WINDOW(self);
}
