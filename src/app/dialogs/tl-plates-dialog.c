/* The plates are made on another thread; the dialog keeps them, and lends one to its view. */
#include "tl-plates-dialog.h"

#include "tl-average-plates.h"
#include "tl-card.h"
#include "tl-chart-view.h"
#include "tl-chooser.h"
#include "tl-class-images.h"
#include "tl-dream-plates.h"
#include "tl-errand.h"
#include "tl-notice.h"
#include "tl-widgets.h"

struct _TlPlatesDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkStack *pages;
    GtkProgressBar *progress;
    TlNotice *failure;
    GtkDropDown *choice;
    GtkWidget *save_button;
    AdwBin *holder;
    GtkLabel *caption;
    GtkLabel *footer;
    GPtrArray *plates;
    TlErrand *errand;
};

typedef struct {
    TlSubject subject;
    TlModelInfo *dreamer; /* in place of a subject */
    GPtrArray *plates;
} Making;

/* A chart that draws one of the plates, and keeps them all alive. */
typedef struct {
    TlChart base;
    GPtrArray *plates;
    const TlChart *lent;
} Loan;

typedef struct {
    GPtrArray *plates;
    size_t index;
    char *title;
    char *footer;
    char *path;
} Saving;

G_DEFINE_FINAL_TYPE(TlPlatesDialog, tl_plates_dialog, ADW_TYPE_WINDOW)

static bool make_plates(void *data, const TlProgress *progress, GError **error)
{
    Making *making = data;
    const TlSubject *subject = &making->subject;
    if (making->dreamer == NULL) {
        const TlAverageSource source = {subject->analysis, subject->explanation, subject->recording,
                                        (int64_t)subject->segment};
        making->plates = tl_average_plates_new(&source, progress, error);
        return making->plates != NULL;
    }
    g_autoptr(TlModel) model = tl_model_find(making->dreamer, error);
    g_autofree float *images =
        model != NULL ? tl_class_images_new(model, NULL, progress, error) : NULL;
    if (images != NULL)
        making->plates = tl_dream_plates_new(model->info, images);
    return images != NULL;
}

static void free_making(void *data)
{
    g_autofree Making *making = data;
    tl_subject_clear(&making->subject);
    g_clear_pointer(&making->dreamer, tl_model_info_unref);
    g_clear_pointer(&making->plates, g_ptr_array_unref);
}

static TlRect draw_loan(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const TlChart *lent = ((const Loan *)base)->lent;
    return lent->draw(lent, canvas, bounds);
}

static void clear_loan(TlChart *base)
{
    g_ptr_array_unref(((Loan *)base)->plates);
}

static void show_plate(TlPlatesDialog *self)
{
    const guint index = gtk_drop_down_get_selected(self->choice);
    if (self->plates == NULL || index >= self->plates->len)
        return;
    const TlPlate *plate = self->plates->pdata[index];
    Loan *loan =
        tl_chart_new(sizeof *loan, (TlChart){draw_loan, clear_loan, NULL, plate->chart->height_px});
    loan->plates = g_ptr_array_ref(self->plates);
    loan->lent = plate->chart;
    tl_chart_say(&loan->base, "%s", plate->chart->description->str);
    adw_bin_set_child(self->holder, tl_chart_view_new(plate->name, &loan->base));
    tl_label_set_plain(self->caption, plate->caption);
}

static void on_made(void *owner, void *data, const GError *error)
{
    TlPlatesDialog *self = owner;
    gtk_stack_set_visible_child_name(self->pages, error != NULL ? "failure" : "result");
    if (error != NULL) {
        tl_notice_show(self->failure, TL_NOTICE_ERROR, error->message);
        return;
    }
    self->plates = g_steal_pointer(&((Making *)data)->plates);
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    for (guint i = 0; i < self->plates->len; i++)
        gtk_string_list_append(names, ((const TlPlate *)self->plates->pdata[i])->name);
    gtk_drop_down_set_model(self->choice, G_LIST_MODEL(names));
    gtk_widget_set_visible(GTK_WIDGET(self->choice), self->plates->len > 1);
    gtk_widget_set_sensitive(self->save_button, true);
    show_plate(self);
}

static bool write_plate(void *data, const TlProgress *progress, GError **error)
{
    const Saving *saving = data;
    return tl_plates_write(saving->plates, saving->index, 1, saving->title, saving->footer,
                           saving->path, error);
}

static void on_saved(void *self, void *data, const GError *error)
{
    if (error == NULL)
        return;
    AdwMessageDialog *dialog =
        tl_message_dialog_new(self, _("Cannot Save the Picture"), error->message);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void free_saving(void *data)
{
    g_autofree Saving *saving = data;
    g_ptr_array_unref(saving->plates);
    g_free(saving->title);
    g_free(saving->footer);
    g_free(saving->path);
}

static void path_chosen(void *owner, const char *path)
{
    static const TlErrandKind kind = {write_plate, on_saved, free_saving};
    TlPlatesDialog *self = owner;
    const Saving saving = {
        g_ptr_array_ref(self->plates),
        gtk_drop_down_get_selected(self->choice),
        g_strdup(adw_window_title_get_subtitle(self->heading)),
        g_strdup(gtk_label_get_text(self->footer)),
        g_strdup(path),
    };
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&saving, sizeof saving), NULL);
}

static void save(TlPlatesDialog *self)
{
    tl_choose_file(self, _("Save the Picture as PNG or SVG"), _("figure.png"), path_chosen);
}

static void tl_plates_dialog_dispose(GObject *object)
{
    TlPlatesDialog *self = TL_PLATES_DIALOG(object);
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->plates, g_ptr_array_unref);
    G_OBJECT_CLASS(tl_plates_dialog_parent_class)->dispose(object);
}

static void tl_plates_dialog_class_init(TlPlatesDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_plates_dialog_dispose;
    tl_class_use_template(klass, "plates-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, pages);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, failure);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, choice);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, save_button);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, holder);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, caption);
    gtk_widget_class_bind_template_child(widget_class, TlPlatesDialog, footer);
    gtk_widget_class_bind_template_callback(widget_class, show_plate);
    gtk_widget_class_bind_template_callback(widget_class, save);
}

static void tl_plates_dialog_init(TlPlatesDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static GtkWindow *start(GtkWindow *parent, const char *title, const char *subtitle,
                        const char *footer, const Making *making)
{
    static const TlErrandKind kind = {make_plates, on_made, free_making};
    TlPlatesDialog *self = tl_dialog_new(TL_TYPE_PLATES_DIALOG, parent);
    gtk_window_set_title(GTK_WINDOW(self), title);
    adw_window_title_set_title(self->heading, title);
    adw_window_title_set_subtitle(self->heading, subtitle);
    tl_label_set_plain(self->footer, footer);
    tl_errand_start(&self->errand, &kind, self, g_memdup2(making, sizeof *making), self->progress);
    return GTK_WINDOW(self);
}

GtkWindow *tl_plates_dialog_new_for_average(GtkWindow *parent, const TlSubject *subject)
{
    g_autofree char *explanation = tl_subject_title(subject);
    g_autofree char *subtitle =
        g_strjoin(" · ", explanation, subject->analysis->model->title, NULL);
    g_auto(GStrv) sentences = tl_card_evidence(subject->analysis->model);
    g_autofree char *evidence = g_strjoinv(" ", sentences);
    return start(parent, _("Averaged Explanation"), subtitle, evidence,
                 &(Making){tl_subject_copy(subject)});
}

GtkWindow *tl_plates_dialog_new_for_dreams(GtkWindow *parent, TlModelInfo *info)
{
    return start(parent, _("Class Images"), info->title, tl_dream_caution(),
                 &(Making){.dreamer = tl_model_info_ref(info)});
}
