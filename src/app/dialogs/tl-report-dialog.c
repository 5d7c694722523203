/* Makes the report anew for each choice of options, and shows its first pages. */
#include "tl-report-dialog.h"

#include "tl-errand.h"
#include "tl-export.h"
#include "tl-report.h"
#include "tl-widgets.h"

#define PREVIEW_PX_PER_PT 1.2
#define MAX_PREVIEW_PAGES 6

typedef struct {
    TlSession *session;
    TlRecording *recording;
    TlAnalysis *analysis;
    TlReportOptions options;
    int32_t scale;
    char *path; /* to save it to; if NULL, it is to be shown */
    TlReport *report;
    GPtrArray *previews; /* GdkTexture */
} Order;

struct _TlReportDialog {
    AdwWindow parent_instance;
    Order subject; /* its first three members, and the report on show */
    TlErrand *errand;

    GtkDropDown *paper;
    GtkCheckButton *anonymous;
    GtkCheckButton *class_images;
    GtkWidget *controls;
    GtkWidget *save_button;
    GtkWidget *print_button;
    GtkProgressBar *progress;
    TlNotice *notice;
    GtkBox *pages;
};

G_DEFINE_FINAL_TYPE(TlReportDialog, tl_report_dialog, ADW_TYPE_WINDOW)

static guint exported_signal;

static Order new_order(TlSession *session, TlRecording *recording, TlAnalysis *analysis)
{
    return (Order){tl_session_ref(session), tl_recording_ref(recording),
                   analysis != NULL ? tl_analysis_ref(analysis) : NULL};
}

static void clear_order(Order *order)
{
    g_clear_pointer(&order->session, tl_session_unref);
    g_clear_pointer(&order->recording, tl_recording_unref);
    g_clear_pointer(&order->analysis, tl_analysis_unref);
    g_clear_pointer(&order->path, g_free);
    g_clear_pointer(&order->report, tl_report_unref);
    g_clear_pointer(&order->previews, g_ptr_array_unref);
}

static void free_order(void *order)
{
    clear_order(order);
    g_free(order);
}

static GdkTexture *render(const TlReport *report, size_t page, double px_per_pt)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(report->width_pt * px_per_pt),
                                   (int)(report->height_pt * px_per_pt));
    cairo_t *cr = cairo_create(surface);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    cairo_scale(cr, px_per_pt, px_per_pt);
    tl_report_draw_page(report, page, cr);
    cairo_destroy(cr);
    return tl_texture_new_taking(surface);
}

static bool make(void *data, const TlProgress *progress, GError **error)
{
    Order *order = data;
    order->report = tl_report_new(order->session, order->recording, order->analysis, order->options,
                                  progress, error);
    if (order->report == NULL)
        return false;
    if (order->path != NULL)
        return tl_report_write_pdf(order->report, order->path, error);
    order->previews = g_ptr_array_new_with_free_func(g_object_unref);
    for (guint i = 0; i < MIN(order->report->pages->len, MAX_PREVIEW_PAGES); i++)
        g_ptr_array_add(order->previews,
                        render(order->report, i, PREVIEW_PX_PER_PT * order->scale));
    return true;
}

static void show_pages(TlReportDialog *self, const Order *order)
{
    tl_box_empty(self->pages);
    for (guint i = 0; i < order->previews->len; i++) {
        GdkTexture *texture = order->previews->pdata[i];
        GtkWidget *picture = gtk_picture_new_for_paintable(GDK_PAINTABLE(texture));
        g_autofree char *name =
            g_strdup_printf(_("Page %zu of %u"), (size_t)i + 1, order->report->pages->len);
        gtk_picture_set_alternative_text(GTK_PICTURE(picture), name);
        gtk_widget_set_size_request(picture, gdk_texture_get_width(texture) / order->scale,
                                    gdk_texture_get_height(texture) / order->scale);
        gtk_widget_add_css_class(picture, "sheet");
        gtk_box_append(self->pages, picture);
    }
    const guint n_more = order->report->pages->len - order->previews->len;
    g_autofree char *more =
        g_strdup_printf(ngettext("and %u more page", "and %u more pages", n_more), n_more);
    if (n_more > 0)
        gtk_box_append(self->pages, gtk_label_new(more));
}

static void show_busy(TlReportDialog *self, bool busy)
{
    gtk_widget_set_visible(GTK_WIDGET(self->progress), busy);
    gtk_widget_set_sensitive(self->save_button, !busy && self->subject.report != NULL);
    gtk_widget_set_sensitive(self->print_button, !busy && self->subject.report != NULL);
}

static void on_made(void *owner, void *data, const GError *error)
{
    g_autoptr(TlReportDialog) self = g_object_ref(owner);
    Order *order = data;
    if (error == NULL && order->path != NULL) {
        g_signal_emit(self, exported_signal, 0, order->path);
        gtk_window_destroy(GTK_WINDOW(self));
        return;
    }
    if (error == NULL) {
        show_pages(self, order);
        self->subject.report = tl_report_ref(order->report);
    }
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
    gtk_widget_set_sensitive(self->controls, TRUE);
    show_busy(self, false);
}

/* Takes over `path`. */
static void start(TlReportDialog *self, char *path)
{
    static const TlErrandKind kind = {make, on_made, free_order};
    Order order = new_order(self->subject.session, self->subject.recording, self->subject.analysis);
    order.options = (TlReportOptions){gtk_drop_down_get_selected(self->paper) == 1,
                                      gtk_check_button_get_active(self->anonymous),
                                      gtk_check_button_get_active(self->class_images)};
    order.scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
    order.path = path;
    gtk_widget_set_sensitive(self->controls, path == NULL);
    show_busy(self, true);
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&order, sizeof order), self->progress);
}

static void options_changed(TlReportDialog *self)
{
    g_clear_pointer(&self->subject.report, tl_report_unref);
    if (self->subject.session != NULL)
        start(self, NULL);
}

static void save_to(void *owner, const char *chosen)
{
    TlReportDialog *self = owner;
    g_autoptr(GError) error = NULL;
    char *path = tl_export_complete_path(chosen, ".pdf", self->subject.recording, &error);
    if (path != NULL)
        start(self, path);
    else
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
}

static void choose_path(TlReportDialog *self)
{
    g_autofree char *stem = tl_export_stem(self->subject.recording->path);
    g_autofree char *name = gtk_check_button_get_active(self->anonymous)
                                ? g_strconcat(_("report"), ".pdf", NULL)
                                : g_strconcat(stem, "-", _("report"), ".pdf", NULL);
    tl_choose_file(self, _("Save the Report"), name, save_to);
}

/* The user may pick other paper in the print dialog, so the page is fitted to what it is. */
static void print_page(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                       TlReport *report)
{
    cairo_t *cr = gtk_print_context_get_cairo_context(context);
    const double scale = MIN(gtk_print_context_get_width(context) / report->width_pt,
                             gtk_print_context_get_height(context) / report->height_pt);
    cairo_scale(cr, scale, scale);
    tl_report_draw_page(report, (size_t)page, cr);
}

static void release_report(void *report, GClosure *closure)
{
    tl_report_unref(report);
}

GtkPrintOperation *tl_report_dialog_new_print_operation(TlReportDialog *self)
{
    TlReport *report = self->subject.report;
    if (report == NULL)
        return NULL;
    g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
    g_autoptr(GtkPaperSize) paper = gtk_paper_size_new(
        gtk_drop_down_get_selected(self->paper) == 1 ? GTK_PAPER_NAME_LETTER : GTK_PAPER_NAME_A4);
    gtk_page_setup_set_paper_size(setup, paper);
    /* A job's name reaches the printer's log, so it names nobody. */
    GtkPrintOperation *operation =
        g_object_new(GTK_TYPE_PRINT_OPERATION, "n-pages", (int)report->pages->len, "unit",
                     GTK_UNIT_POINTS, "use-full-page", TRUE, "default-page-setup", setup,
                     "job-name", _("Tracelight report"), "allow-async", TRUE, NULL);
    g_signal_connect_data(operation, "draw-page", G_CALLBACK(print_page), tl_report_ref(report),
                          release_report, 0);
    return operation;
}

static void printed(TlReportDialog *self, GtkPrintOperationResult result,
                    GtkPrintOperation *operation)
{
    g_autoptr(GError) error = NULL;
    if (result == GTK_PRINT_OPERATION_RESULT_ERROR)
        gtk_print_operation_get_error(operation, &error);
    if (gtk_widget_get_realized(GTK_WIDGET(self)))
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
}

static void print(TlReportDialog *self)
{
    g_autoptr(GtkPrintOperation) operation = tl_report_dialog_new_print_operation(self);
    g_signal_connect_object(operation, "done", G_CALLBACK(printed), self, G_CONNECT_SWAPPED);
    gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, GTK_WINDOW(self),
                            NULL);
}

static void tl_report_dialog_dispose(GObject *object)
{
    tl_errand_abandon(&TL_REPORT_DIALOG(object)->errand);
    clear_order(&TL_REPORT_DIALOG(object)->subject);
    G_OBJECT_CLASS(tl_report_dialog_parent_class)->dispose(object);
}

static void tl_report_dialog_class_init(TlReportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_report_dialog_dispose;
    exported_signal = tl_signal_new(klass, "exported", G_TYPE_STRING, G_TYPE_NONE);
    tl_class_use_template(klass, "report-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, paper);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, anonymous);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, class_images);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, controls);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, save_button);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, print_button);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, notice);
    gtk_widget_class_bind_template_child(widget_class, TlReportDialog, pages);
    gtk_widget_class_bind_template_callback(widget_class, options_changed);
    gtk_widget_class_bind_template_callback(widget_class, choose_path);
    gtk_widget_class_bind_template_callback(widget_class, print);
}

static void tl_report_dialog_init(TlReportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drop_down_set_selected(self->paper, tl_report_prefers_letter());
}

GtkWindow *tl_report_dialog_new(GtkWindow *parent, TlSession *session, TlRecording *recording,
                                TlAnalysis *analysis)
{
    TlReportDialog *self = tl_dialog_new(TL_TYPE_REPORT_DIALOG, parent);
    self->subject = new_order(session, recording, analysis);
    gtk_widget_set_visible(GTK_WIDGET(self->class_images), analysis != NULL);
    gtk_window_set_default_size(GTK_WINDOW(self), 800,
                                CLAMP(gtk_widget_get_height(GTK_WIDGET(parent)) - 40, 480, 1000));
    start(self, NULL);
    return GTK_WINDOW(self);
}
