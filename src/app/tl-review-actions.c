/* Opens the dialogs, and enables each action only while it can do something. */
#include "tl-review-actions.h"

#include "tl-average-plates.h"
#include "tl-bindings.h"
#include "tl-card-dialog.h"
#include "tl-check-dialog.h"
#include "tl-compare-dialog.h"
#include "tl-export-dialog.h"
#include "tl-plates-dialog.h"
#include "tl-prompts.h"
#include "tl-report-dialog.h"
#include "tl-results-prompts.h"
#include "tl-session-transfer.h"
#include "tl-view-state.h"

struct _TlReviewActions {
    GSimpleActionGroup parent_instance;
    GtkWidget *widget; /* it owns the group */
    TlAnalyzer *analyzer;
    TlDocument *document;
};

G_DEFINE_FINAL_TYPE(TlReviewActions, tl_review_actions, G_TYPE_SIMPLE_ACTION_GROUP)

static GtkWindow *window_of(TlReviewActions *self)
{
    return GTK_WINDOW(gtk_widget_get_root(self->widget));
}

/* The model behind the result on show, else the one that Analyze would run; or NULL. */
static const TlModelInfo *model_of(TlReviewActions *self)
{
    const TlAnalysis *analysis = tl_document_get_analysis(self->document);
    const TlModelEntry *entry = tl_analyzer_get_entry(self->analyzer);
    if (analysis != NULL)
        return analysis->model;
    return entry != NULL ? entry->info : NULL;
}

static TlSubject subject_of(TlReviewActions *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const TlMethod method = tl_selection_get_method(tl_document_get_selection(self->document), 0);
    const int64_t segment = tl_scene_segment(&scene);
    return (TlSubject){
        .recording = tl_document_get_recording(self->document),
        .analysis = tl_document_get_analysis(self->document),
        .explanation = tl_document_find_explanation(self->document, &method,
                                                    tl_document_get_class(self->document, 0)),
        .segment = (size_t)MAX(segment, 0),
    };
}

static void analyze(GSimpleAction *action, GVariant *parameter, void *self)
{
    gtk_widget_activate_action(TL_REVIEW_ACTIONS(self)->widget, "page.show-side", "s", "result");
    tl_analyzer_start(TL_REVIEW_ACTIONS(self)->analyzer);
}

static void cancel(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_analyzer_cancel(TL_REVIEW_ACTIONS(self)->analyzer);
}

static void show_card(GSimpleAction *action, GVariant *parameter, void *self)
{
    gtk_window_present(tl_card_dialog_new(window_of(self), model_of(self)));
}

static void check(GSimpleAction *action, GVariant *parameter, void *self)
{
    const TlSubject subject = subject_of(self);
    gtk_window_present(tl_check_dialog_new(window_of(self), &subject));
}

static void average(GSimpleAction *action, GVariant *parameter, void *self)
{
    const TlSubject subject = subject_of(self);
    gtk_window_present(tl_plates_dialog_new_for_average(window_of(self), &subject));
}

static void exported(GtkWidget *widget, const char *path)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *text = g_strdup_printf(_("Exported “%s”"), name);
    tl_prompt_toast(widget, text);
}

static void present_export(TlReviewActions *self, GtkWindow *dialog)
{
    g_signal_connect_object(dialog, "exported", G_CALLBACK(exported), self->widget,
                            G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void export_explanation(GSimpleAction *action, GVariant *parameter, void *self)
{
    const TlSubject subject = subject_of(self);
    present_export(self, tl_export_dialog_new_for_explanation(window_of(self), &subject));
}

static void export_recording(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlReviewActions *self = user_data;
    TlRecording *recording = tl_document_get_recording(self->document);
    const TlFocus *focus = tl_selection_get_focus(tl_document_get_selection(self->document));
    TlReview *review = tl_document_get_review(self->document);
    present_export(self, tl_export_dialog_new_for_recording(
                             window_of(self), recording,
                             review != NULL ? tl_review_get_session(review) : NULL, focus->from_s,
                             MIN(focus->to_s, recording->duration_s)));
}

static void export_session(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlReviewActions *self = user_data;
    TlReview *review = tl_document_get_review(self->document);
    tl_prompt_export_session(self->widget, tl_review_get_library(review),
                             tl_review_get_session(review));
}

static void export_results(GSimpleAction *action, GVariant *parameter, void *self)
{
    const TlSubject subject = subject_of(self);
    tl_prompt_export_results(TL_REVIEW_ACTIONS(self)->widget, &subject, exported);
}

static void analyze_folder(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlReviewActions *self = user_data;
    tl_prompt_analyze_folder(self->widget, tl_analyzer_get_entry(self->analyzer)->location,
                             tl_document_get_recording(self->document)->settings, exported);
}

/* Without a library, the report is of a session that has only its facts. */
static void show_report(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlReviewActions *self = user_data;
    TlReview *review = tl_document_get_review(self->document);
    TlRecording *recording = tl_document_get_recording(self->document);
    g_autoptr(TlSession) session = review != NULL ? tl_session_copy(tl_review_get_session(review))
                                                  : tl_session_new_unsaved(recording);
    for (TlStateKind kind = 0; kind < TL_N_STATES; kind++)
        tl_remarks_set_state(session->remarks, kind,
                             tl_document_get_remarks(self->document)->states[kind]);
    g_clear_pointer(&session->view_state, json_object_unref);
    session->view_state = tl_view_state_save(tl_document_get_selection(self->document));
    present_export(self, tl_report_dialog_new(window_of(self), session, recording,
                                              tl_document_get_analysis(self->document)));
}

static void model_analysed(TlReviewActions *self, TlAnalysis *analysis)
{
    TlReview *review = tl_document_get_review(self->document);
    const TlAnalysis *shown = tl_document_get_analysis(self->document);
    const TlModelInfo *model = model_of(self);
    if (review != NULL && !tl_document_is_altered(self->document))
        tl_review_save_analysis(review, analysis);
    tl_document_keep_analysis(self->document, analysis);
    if (model != NULL && g_str_equal(model->hash, analysis->model->hash))
        tl_document_show_analysis(self->document, analysis);
    else if (shown != NULL)
        tl_document_refresh(self->document); /* the one on show stays the session's result */
}

static void model_chosen(TlReviewActions *self, TlAnalysis *analysis, const char *location)
{
    tl_document_keep_analysis(self->document, analysis);
    tl_analyzer_choose(self->analyzer, location);
}

static void run_all(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlReviewActions *self = user_data;
    GtkWindow *dialog = tl_compare_dialog_new(
        window_of(self), tl_document_get_recording(self->document),
        tl_document_get_exclusions(self->document), tl_document_list_analyses(self->document));
    g_signal_connect_object(dialog, "analysed", G_CALLBACK(model_analysed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(dialog, "chosen", G_CALLBACK(model_chosen), self, G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void update(TlReviewActions *self)
{
    const TlAnalyzerState state = tl_analyzer_get_state(self->analyzer);
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const bool running = state == TL_ANALYZER_RUNNING;
    const bool explained = !running && tl_scene_has_heat(&scene) &&
                           scene.summary->n_done == scene.explanation->n_segments;
    tl_actions_enable(self, "analyze", state == TL_ANALYZER_READY || state == TL_ANALYZER_PAUSED);
    tl_actions_enable(self, "cancel", running);
    tl_actions_enable(self, "card", model_of(self) != NULL);
    tl_actions_enable(self, "check", explained);
    tl_actions_enable(self, "average",
                      explained &&
                          tl_average_applies(scene.analysis, scene.explanation, scene.recording));
    tl_actions_enable(self, "export-explanation", explained);
    tl_actions_enable(self, "export-recording", tl_document_is_restored(self->document));
    tl_actions_enable(self, "export-session", tl_document_get_review(self->document) != NULL);
    tl_actions_enable(self, "export-results",
                      !running && scene.analysis != NULL &&
                          tl_analysis_result(scene.analysis).n_done ==
                              scene.analysis->plan->n_segments);
    tl_actions_enable(self, "analyze-folder", tl_analyzer_get_entry(self->analyzer) != NULL);
    tl_actions_enable(self, "report",
                      !running && tl_document_is_restored(self->document) &&
                          !tl_document_is_altered(self->document));
    tl_actions_enable(self, "run-all",
                      !running && !tl_document_is_altered(self->document) &&
                          state != TL_ANALYZER_WAITING);
}

static void tl_review_actions_finalize(GObject *object)
{
    g_object_unref(TL_REVIEW_ACTIONS(object)->analyzer);
    G_OBJECT_CLASS(tl_review_actions_parent_class)->finalize(object);
}

static void tl_review_actions_class_init(TlReviewActionsClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_review_actions_finalize;
}

static void tl_review_actions_init(TlReviewActions *self)
{
    static const GActionEntry actions[] = {
        {"analyze", analyze},
        {"cancel", cancel},
        {"card", show_card},
        {"check", check},
        {"average", average},
        {"export-explanation", export_explanation},
        {"export-recording", export_recording},
        {"export-session", export_session},
        {"export-results", export_results},
        {"analyze-folder", analyze_folder},
        {"report", show_report},
        {"run-all", run_all},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

void tl_review_actions_attach(GtkWidget *widget, TlAnalyzer *analyzer)
{
    g_autoptr(TlReviewActions) self = g_object_new(TL_TYPE_REVIEW_ACTIONS, NULL);
    self->widget = widget;
    self->analyzer = g_object_ref(analyzer);
    self->document = tl_analyzer_get_document(analyzer);
    tl_document_watch(self->document, TL_CHANGE_CHOICE, self, G_CALLBACK(update));
    gtk_widget_insert_action_group(widget, "review", G_ACTION_GROUP(self));
}
