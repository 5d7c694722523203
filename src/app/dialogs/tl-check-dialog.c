/* Runs the three checks of an explanation and shows each one's verdict in words. */
#include "tl-check-dialog.h"

#include "tl-deletion-plot.h"
#include "tl-errand.h"
#include "tl-inspect.h"
#include "tl-widgets.h"

#define N_SEGMENTS_CHECKED 6 /* as `tracelight-cli check` does */

struct _TlCheckDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkStack *pages;
    GtkProgressBar *progress;
    TlNotice *failure;
    GtkDrawingArea *plot;
    GtkLabel *basis;
    GtkBox *verdicts;
    TlCheck *check;
    TlErrand *errand;
};

typedef struct {
    TlSubject subject;
    TlCheck *check;
} Checking;

G_DEFINE_FINAL_TYPE(TlCheckDialog, tl_check_dialog, ADW_TYPE_WINDOW)

static bool run_check(void *data, const TlProgress *progress, GError **error)
{
    Checking *checking = data;
    TlSubject *subject = &checking->subject;
    if (tl_subject_find_model(subject, error))
        checking->check =
            tl_inspect_check(subject->analysis, subject->recording, subject->model,
                             subject->explanation, N_SEGMENTS_CHECKED, 0, progress, error);
    return checking->check != NULL;
}

static void free_checking(void *data)
{
    g_autofree Checking *checking = data;
    tl_subject_clear(&checking->subject);
    g_clear_pointer(&checking->check, tl_check_free);
}

static void add_verdict(TlCheckDialog *self, const char *test, TlVerdict verdict,
                        const char *sentence)
{
    static const struct {
        const char *word;
        TlNoticeLevel level;
    } looks[] = {
        [TL_VERDICT_PASSED] = {N_("Passed"), TL_NOTICE_GOOD},
        [TL_VERDICT_WEAK] = {N_("Weak"), TL_NOTICE_WARNING},
        [TL_VERDICT_FAILED] = {N_("Failed"), TL_NOTICE_ERROR},
    };
    /* Translators: a check and its verdict, as in "Deletion: Passed". */
    g_autofree char *title = g_strdup_printf(_("%s: %s"), test, _(looks[verdict].word));
    GtkWidget *heading = tl_notice_new(looks[verdict].level, title);
    GtkWidget *text = tl_paragraph_new(sentence, NULL);
    gtk_widget_add_css_class(heading, "heading");
    g_object_set(text, "margin-start", 24, "margin-bottom", 16, NULL);
    gtk_box_append(self->verdicts, heading);
    gtk_box_append(self->verdicts, text);
}

static void on_checked(void *owner, void *data, const GError *error)
{
    TlCheckDialog *self = owner;
    gtk_stack_set_visible_child_name(self->pages, error != NULL ? "failure" : "result");
    if (error != NULL) {
        tl_notice_show(self->failure, TL_NOTICE_ERROR, error->message);
        return;
    }
    const TlCheck *check = self->check = g_steal_pointer(&((Checking *)data)->check);
    add_verdict(self, _("Deletion"), check->deletion.verdict, check->deletion.sentence);
    add_verdict(self, _("Random weights"), check->randomisation.verdict,
                check->randomisation.sentence);
    add_verdict(self, _("Other methods"), check->agreement.verdict, check->agreement.sentence);
    g_autofree char *basis = g_strdup_printf(
        ngettext("From %zu segment. A faithful map makes the solid line fall below the dashed one.",
                 "Mean of %zu segments spread over the recording. A faithful map makes the solid "
                 "line fall below the dashed one.",
                 check->n_inputs),
        check->n_inputs);
    gtk_label_set_text(self->basis, basis);
}

static void draw_plot(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *user_data)
{
    const TlCheckDialog *self = user_data;
    g_auto(TlCanvas) canvas = {0};
    tl_widget_init_canvas(area, cr, &canvas);
    const TlRect whole = {0, 0, width, height};
    tl_canvas_fill(&canvas, whole, canvas.style->background);
    if (self->check != NULL)
        tl_deletion_plot_draw(&canvas, whole, self->check);
}

static void tl_check_dialog_dispose(GObject *object)
{
    TlCheckDialog *self = TL_CHECK_DIALOG(object);
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->check, tl_check_free);
    G_OBJECT_CLASS(tl_check_dialog_parent_class)->dispose(object);
}

static void tl_check_dialog_class_init(TlCheckDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_check_dialog_dispose;
    tl_class_use_template(klass, "check-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, pages);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, failure);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, plot);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, basis);
    gtk_widget_class_bind_template_child(widget_class, TlCheckDialog, verdicts);
}

static void tl_check_dialog_init(TlCheckDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->plot, draw_plot, self, NULL);
}

GtkWindow *tl_check_dialog_new(GtkWindow *parent, const TlSubject *subject)
{
    static const TlErrandKind kind = {run_check, on_checked, free_checking};
    TlCheckDialog *self = tl_dialog_new(TL_TYPE_CHECK_DIALOG, parent);
    g_autofree char *title = tl_subject_title(subject);
    adw_window_title_set_subtitle(self->heading, title);
    const Checking checking = {tl_subject_copy(subject)};
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&checking, sizeof checking),
                    self->progress);
    return GTK_WINDOW(self);
}
