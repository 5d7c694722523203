/* File choosers, then a message dialog that owns the work and stops it by closing. */
#include "tl-results-prompts.h"

#include "tl-english.h"
#include "tl-errand.h"
#include "tl-export.h"
#include "tl-results.h"
#include "tl-widgets.h"

#define ORDER_KEY "tl-results-order"
#define ERRAND_KEY "tl-results-errand"

/* Of `subject`, or else of a model on `folder`. */
typedef struct {
    GtkWidget *widget;
    TlResultsWritten written;
    TlSubject subject;
    char *model_location;
    TlImportSettings *import;
    char *folder;
    char *chosen;
    char *path;
    size_t n_failed;
} Order;

static void free_order(void *data)
{
    g_autofree Order *order = data;
    tl_subject_clear(&order->subject);
    g_free(order->model_location);
    g_clear_pointer(&order->import, tl_import_settings_free);
    g_free(order->folder);
    g_free(order->chosen);
    g_free(order->path);
}

static JsonObject *gather(const Order *order, const TlProgress *progress, GError **error)
{
    const TlSubject *subject = &order->subject;
    g_auto(TlEnglish) english = tl_english_begin();
    if (order->folder == NULL) {
        /* For the file's warnings, which were worded when it was opened. */
        g_autoptr(TlRecording) again =
            tl_recording_open(subject->recording->path, subject->recording->settings, NULL);
        JsonObject *results = tl_results_new();
        g_autofree char *name = g_path_get_basename(subject->recording->path);
        tl_results_add(results, name, subject->analysis, subject->explanation,
                       again != NULL ? again : subject->recording);
        return results;
    }
    g_autoptr(TlModel) model = tl_model_open(order->model_location, error);
    return model != NULL
               ? tl_results_compute(order->folder, &(TlResultsJob){model, NULL, order->import},
                                    progress, error)
               : NULL;
}

static bool work(void *data, const TlProgress *progress, GError **error)
{
    Order *order = data;
    g_autofree char *lower = g_ascii_strdown(order->chosen, -1);
    order->path =
        tl_export_complete_path(order->chosen, g_str_has_suffix(lower, ".json") ? ".json" : ".csv",
                                order->subject.recording, error);
    g_autoptr(JsonObject) results = order->path != NULL ? gather(order, progress, error) : NULL;
    if (results == NULL)
        return false;
    order->n_failed = tl_json_length(json_object_get_array_member(results, "failed"));
    return tl_results_write(results, order->path, error);
}

static void on_done(void *dialog, void *data, const GError *error)
{
    const Order *order = data;
    if (error == NULL && order->n_failed == 0) {
        order->written(order->widget, order->path);
        gtk_window_destroy(dialog);
        return;
    }
    g_autofree char *partly = g_strdup_printf(
        ngettext("%zu file could not be analyzed. It is listed with the reason.",
                 "%zu files could not be analyzed. They are listed with the reasons.",
                 order->n_failed),
        order->n_failed);
    adw_message_dialog_set_heading(dialog, error != NULL ? _("Cannot Export the Results")
                                                         : _("Results Exported"));
    adw_message_dialog_set_body(dialog, error != NULL ? error->message : partly);
    adw_message_dialog_set_extra_child(dialog, NULL);
    adw_message_dialog_set_response_label(dialog, "close", _("_Close"));
}

static void start(void *widget, const char *chosen)
{
    static const TlErrandKind kind = {work, on_done, free_order};
    Order *order = g_object_steal_data(widget, ORDER_KEY);
    order->chosen = g_strdup(chosen);
    AdwMessageDialog *dialog = tl_message_dialog_new(widget, _("Working on the Results"), "");
    GtkWidget *bar = gtk_progress_bar_new();
    TlErrand **slot = g_new0(TlErrand *, 1);
    adw_message_dialog_set_extra_child(dialog, bar);
    adw_message_dialog_add_response(dialog, "close", _("_Cancel"));
    g_object_set_data_full(G_OBJECT(dialog), ERRAND_KEY, slot, g_free);
    g_signal_connect_swapped(dialog, "unrealize", G_CALLBACK(tl_errand_abandon), slot);
    gtk_window_present(GTK_WINDOW(dialog));
    tl_errand_start(slot, &kind, dialog, order, GTK_PROGRESS_BAR(bar));
}

static void choose_output(GtkWidget *widget, const char *source)
{
    g_autofree char *stem = tl_export_stem(source);
    g_autofree char *name = g_strconcat(stem, "-", _("results"), ".csv", NULL);
    tl_choose_file(widget, _("Save the Results as .csv or .json"), name, start);
}

static void keep_order(GtkWidget *widget, Order order)
{
    g_object_set_data_full(G_OBJECT(widget), ORDER_KEY, g_memdup2(&order, sizeof order),
                           free_order);
}

void tl_prompt_export_results(GtkWidget *widget, const TlSubject *subject, TlResultsWritten written)
{
    keep_order(widget, (Order){widget, written, tl_subject_copy(subject)});
    choose_output(widget, subject->recording->path);
}

static void folder_chosen(void *widget, const char *folder)
{
    ((Order *)g_object_get_data(widget, ORDER_KEY))->folder = g_strdup(folder);
    choose_output(widget, folder);
}

void tl_prompt_analyze_folder(GtkWidget *widget, const char *model_location,
                              const TlImportSettings *import, TlResultsWritten written)
{
    TlImportSettings *answers = tl_import_settings_copy(import);
    g_clear_pointer(&answers->annotation_files, g_strfreev);
    keep_order(widget, (Order){widget, written, .model_location = g_strdup(model_location),
                               .import = answers});
    tl_choose_folder(widget, _("Analyze a Folder"), folder_chosen);
}
