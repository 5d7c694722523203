/* Binds the views and panes to one document, and keeps the header and status line current. */
#include "tl-review-page.h"

#include "tl-annotation-actions.h"
#include "tl-annotations-pane.h"
#include "tl-autosave.h"
#include "tl-bindings.h"
#include "tl-components-pane.h"
#include "tl-events-pane.h"
#include "tl-evidence-pane.h"
#include "tl-explain-bar.h"
#include "tl-heart.h"
#include "tl-model-button.h"
#include "tl-navigation.h"
#include "tl-notes-pane.h"
#include "tl-notice-bar.h"
#include "tl-overview-view.h"
#include "tl-page-bar.h"
#include "tl-prompts.h"
#include "tl-recent-button.h"
#include "tl-recording-pane.h"
#include "tl-removal-view.h"
#include "tl-resources.h"
#include "tl-result-pane.h"
#include "tl-review-actions.h"
#include "tl-scalogram-view.h"
#include "tl-ticks.h"
#include "tl-trace-view.h"
#include "tl-view-actions.h"
#include "tl-wording.h"

struct _TlReviewPage {
    GtkBox parent_instance;
    TlDocument *document;
    TlAnalyzer *analyzer;
    TlAutosave *autosave;

    AdwWindowTitle *title;
    GtkWidget *synthetic_badge;
    GtkMenuButton *recent_button;
    TlModelButton *model_button;
    GtkButton *analyze_button;
    TlNoticeBar *notice_bar;
    TlPageBar *page_bar;
    TlExplainBar *explain_bar;
    TlPlotView *overview;
    TlPlotView *traces;
    TlPlotView *other_traces;
    TlPlotView *scalogram;
    TlPlotView *other_scalogram;
    GtkStack *lower_stack;
    GtkBox *epoch_charts;
    TlPlotView *removal;
    GtkWidget *cleaned_bar;
    GtkLabel *cleaned_label;
    GtkWidget *side_tabs;
    TlEventsPane *events_pane;
    TlComponentsPane *components_pane;
    GtkWidget *range_bar;
    GtkLabel *range_label;
    GtkViewport *result_viewport;
    TlResultPane *result_pane;
    GtkStack *side_stack;
    TlRecordingPane *recording_pane;
    TlEvidencePane *evidence_pane;
    TlAnnotationsPane *annotations_pane;
    TlNotesPane *notes_pane;
    GtkLabel *readout;
    GtkLabel *disclaimer;
};

G_DEFINE_FINAL_TYPE(TlReviewPage, tl_review_page, GTK_TYPE_BOX)

static void update_analyze_button(TlReviewPage *self)
{
    const TlAnalyzerState state = tl_analyzer_get_state(self->analyzer);
    GtkWidget *button = GTK_WIDGET(self->analyze_button);
    const bool running = state == TL_ANALYZER_RUNNING;
    const char *label = state == TL_ANALYZER_PAUSED ? _("_Continue") : _("_Analyze");
    gtk_button_set_label(self->analyze_button, running ? _("_Cancel") : label);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button),
                                   running ? "review.cancel" : "review.analyze");
    tl_widget_set_class(button, "suggested-action",
                        state == TL_ANALYZER_READY || state == TL_ANALYZER_PAUSED);
}

static bool shows_notes(TlReviewPage *self)
{
    return g_strcmp0(gtk_stack_get_visible_child_name(self->side_stack), "notes") == 0;
}

static void show_cleaning(TlReviewPage *self)
{
    const TlDecomposition *decomposition = tl_document_get_decomposition(self->document);
    const uint64_t removed = decomposition != NULL ? decomposition->removed : 0;
    g_autofree char *list = tl_component_list(removed);
    g_autofree char *text = g_strdup_printf(_("Cleaned: without %s"), list);
    if (removed == 0 && gtk_widget_get_focus_child(self->cleaned_bar) != NULL)
        gtk_widget_grab_focus(GTK_WIDGET(self->traces));
    gtk_label_set_text(self->cleaned_label, text);
    gtk_widget_set_visible(self->cleaned_bar, removed != 0);
}

static void restore_components(GtkWidget *widget, const char *action, GVariant *parameter)
{
    TlDocument *document = TL_REVIEW_PAGE(widget)->document;
    if (tl_document_get_decomposition(document) != NULL)
        tl_document_remove_components(document, 0);
}

static void step_trial(GtkWidget *widget, const char *action, GVariant *forward)
{
    gtk_stack_set_visible_child_name(TL_REVIEW_PAGE(widget)->side_stack, "events");
    tl_events_pane_step(TL_REVIEW_PAGE(widget)->events_pane, g_variant_get_boolean(forward));
}

static void update(TlReviewPage *self)
{
    const bool notes_shown =
        tl_selection_get_notes_shown(tl_document_get_selection(self->document));
    const bool analysed = tl_document_get_analysis(self->document) != NULL;
    update_analyze_button(self);
    show_cleaning(self);
    gtk_widget_set_visible(GTK_WIDGET(self->recording_pane), !analysed);
    gtk_widget_set_visible(GTK_WIDGET(self->evidence_pane), analysed);
    if (notes_shown != shows_notes(self))
        gtk_stack_set_visible_child_name(self->side_stack, notes_shown ? "notes" : "result");
    tl_notes_pane_set_review(self->notes_pane, tl_document_get_review(self->document));
}

static void show_range(TlReviewPage *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    if (scene.range == NULL && gtk_widget_get_focus_child(self->range_bar) != NULL)
        gtk_widget_grab_focus(GTK_WIDGET(self->traces));
    gtk_widget_set_visible(self->range_bar, scene.range != NULL);
    if (scene.range == NULL)
        return;
    g_autofree char *from = tl_scene_format_time(&scene, scene.range->start_s, 0.1);
    g_autofree char *to = tl_scene_format_time(&scene, scene.range->end_s, 0.1);
    const TlRhythm rhythm =
        scene.beats != NULL ? tl_beats_rhythm(scene.beats, scene.range->start_s, scene.range->end_s)
                            : (TlRhythm){0};
    g_autofree char *text = rhythm.n_intervals > 0 ? g_strdup_printf(_("%s–%s · %.0f/min"), from,
                                                                     to, rhythm.rate_per_min)
                                                   : g_strdup_printf("%s–%s", from, to);
    gtk_label_set_text(self->range_label, text);
}

static void escape(GtkWidget *widget, const char *action, GVariant *parameter)
{
    TlReviewPage *self = TL_REVIEW_PAGE(widget);
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const bool marking = scene.range != NULL || scene.calipers.from_s != scene.calipers.to_s;
    gtk_widget_activate_action(widget, marking ? "view.clear" : "review.cancel", NULL);
}

static void side_switched(TlReviewPage *self)
{
    if (self->document == NULL || gtk_widget_get_root(GTK_WIDGET(self)) == NULL)
        return;
    /* A tab with a panel of its own under the traces has it in place of the scalogram. */
    const char *side = gtk_stack_get_visible_child_name(self->side_stack);
    const bool own = side != NULL && gtk_stack_get_child_by_name(self->lower_stack, side) != NULL;
    gtk_stack_set_visible_child_name(self->lower_stack, own ? side : "scalogram");
    tl_selection_set_notes_shown(tl_document_get_selection(self->document), shows_notes(self));
}

static void show_side(GtkWidget *widget, const char *action, GVariant *name)
{
    gtk_stack_set_visible_child_name(TL_REVIEW_PAGE(widget)->side_stack,
                                     g_variant_get_string(name, NULL));
}

static void find(GtkWidget *widget, const char *action, GVariant *parameter)
{
    gtk_stack_set_visible_child_name(TL_REVIEW_PAGE(widget)->side_stack, "annotations");
    tl_annotations_pane_focus_search(TL_REVIEW_PAGE(widget)->annotations_pane);
}

static void show_readout(TlReviewPage *self)
{
    const char *readout = tl_selection_get_readout(tl_document_get_selection(self->document));
    gtk_label_set_text(self->readout,
                       *readout != '\0'
                           ? readout
                           : _("Point at a plot, or use Shift and the arrows, to read values."));
    tl_widget_set_class(self->readout, "secondary", *readout == '\0');
}

static void show_title(TlReviewPage *self, const TlRecording *recording)
{
    g_autofree char *name = g_filename_display_basename(recording->path);
    g_autofree char *duration =
        tl_format_time(recording->duration_s, recording->duration_s < 10 ? 0.1 : 1);
    g_autofree char *subtitle = g_strdup_printf(
        ngettext("%s · %zu channel · %s", "%s · %zu channels · %s", recording->n_channels),
        recording->format, recording->n_channels, duration);
    adw_window_title_set_title(self->title, name);
    adw_window_title_set_subtitle(self->title, subtitle);
    gtk_widget_set_visible(self->synthetic_badge, recording->synthetic);
}

/* After a submenu closes, GTK leaves the focus in it or nowhere, and no key would reach the page.
 */
static gboolean recover_focus(void *user_data)
{
    TlReviewPage *self = user_data;
    GtkRoot *root = gtk_widget_get_root(GTK_WIDGET(self));
    GtkWidget *focus = root != NULL ? gtk_root_get_focus(root) : NULL;
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) && (focus == NULL || !gtk_widget_get_mapped(focus)))
        gtk_widget_grab_focus(GTK_WIDGET(self));
    return G_SOURCE_REMOVE;
}

static gboolean popover_closed(GSignalInvocationHint *hint, guint n_values, const GValue *values,
                               void *user_data)
{
    GtkWidget *page = gtk_widget_get_ancestor(g_value_get_object(values), TL_TYPE_REVIEW_PAGE);
    if (page != NULL)
        g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, recover_focus, g_object_ref(page), g_object_unref);
    return TRUE;
}

static gboolean tl_review_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(TL_REVIEW_PAGE(widget)->traces));
}

/* Scrolling to a plot as it is clicked would move it from under the pointer. */
static void follow_keyboard_focus(TlReviewPage *self)
{
    g_object_bind_property(gtk_widget_get_root(GTK_WIDGET(self)), "focus-visible",
                           self->result_viewport, "scroll-to-focus", G_BINDING_DEFAULT);
}

static void tl_review_page_finalize(GObject *object)
{
    TlReviewPage *self = TL_REVIEW_PAGE(object);
    g_object_unref(self->document);
    g_object_unref(self->analyzer);
    g_object_unref(self->autosave);
    G_OBJECT_CLASS(tl_review_page_parent_class)->finalize(object);
}

static void tl_review_page_class_init(TlReviewPageClass *klass)
{
    const GType parts[] = {
        TL_TYPE_ANNOTATIONS_PANE, TL_TYPE_EVIDENCE_PANE, TL_TYPE_EXPLAIN_BAR,
        TL_TYPE_MODEL_BUTTON,     TL_TYPE_NOTES_PANE,    TL_TYPE_NOTICE_BAR,
        TL_TYPE_PAGE_BAR,         TL_TYPE_OVERVIEW_VIEW, TL_TYPE_RESULT_PANE,
        TL_TYPE_RECORDING_PANE,   TL_TYPE_TRACE_VIEW,    TL_TYPE_SCALOGRAM_VIEW,
        TL_TYPE_REMOVAL_VIEW,     TL_TYPE_EVENTS_PANE,   TL_TYPE_COMPONENTS_PANE,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_review_page_finalize;
    g_type_class_ref(GTK_TYPE_POPOVER);
    g_signal_add_emission_hook(g_signal_lookup("closed", GTK_TYPE_POPOVER), 0, popover_closed, NULL,
                               NULL);
    widget_class->grab_focus = tl_review_page_grab_focus;
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("review-page"));
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, title);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, synthetic_badge);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, model_button);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, analyze_button);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, notice_bar);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, page_bar);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, explain_bar);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, overview);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, traces);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, other_traces);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, scalogram);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, other_scalogram);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, lower_stack);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, epoch_charts);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, removal);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, cleaned_bar);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, cleaned_label);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, side_tabs);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, events_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, components_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, range_bar);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, range_label);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, result_viewport);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, result_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, side_stack);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, recording_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, evidence_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, recent_button);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, annotations_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, notes_pane);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, readout);
    gtk_widget_class_bind_template_child(widget_class, TlReviewPage, disclaimer);
    gtk_widget_class_bind_template_callback(widget_class, side_switched);
    gtk_widget_class_install_action(widget_class, "page.show-side", "s", show_side);
    gtk_widget_class_install_action(widget_class, "page.find", NULL, find);
    gtk_widget_class_install_action(widget_class, "page.step-trial", "b", step_trial);
    gtk_widget_class_install_action(widget_class, "page.restore-components", NULL,
                                    restore_components);
    gtk_widget_class_install_action(widget_class, "page.escape", NULL, escape);
}

static void tl_review_page_init(TlReviewPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect(self, "realize", G_CALLBACK(follow_keyboard_focus), NULL);
    gtk_label_set_text(self->disclaimer, tl_wording_disclaimer());
    /* Five tabs as wide as the widest would not fit. */
    g_object_set(gtk_widget_get_layout_manager(self->side_tabs), "homogeneous", FALSE, NULL);
    for (GtkWidget *tab = gtk_widget_get_first_child(self->side_tabs); tab != NULL;
         tab = gtk_widget_get_next_sibling(tab)) {
        GtkWidget *label = gtk_button_get_child(GTK_BUTTON(tab));
        gtk_widget_set_hexpand(tab, TRUE);
        if (GTK_IS_LABEL(label))
            gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
    }
    gtk_widget_set_hexpand(self->side_tabs, FALSE);
}

TlReviewPage *tl_review_page_new(TlDocument *document, TlLibrary *library, TlModelCatalog *catalog,
                                 TlPreferences *preferences)
{
    static const TlBinding keys[] = {
        {"t", "page.step-trial(true)"},           {"<Shift>t", "page.step-trial(false)"},
        {"<Alt>1", "page.show-side::result"},     {"<Alt>2", "page.show-side::events"},
        {"<Alt>3", "page.show-side::components"}, {"<Alt>4", "page.show-side::annotations"},
        {"<Alt>5", "page.show-side::notes"},
    };
    TlReviewPage *self = g_object_new(TL_TYPE_REVIEW_PAGE, NULL);
    self->document = g_object_ref(document);
    tl_view_actions_attach(GTK_WIDGET(self), document, preferences);
    self->analyzer = tl_analyzer_new(document, catalog);
    self->autosave = tl_autosave_new(document, library);
    tl_heart_watch(document, self);
    tl_navigation_attach(GTK_WIDGET(self), document);
    tl_annotation_actions_attach(GTK_WIDGET(self), document);
    tl_review_actions_attach(GTK_WIDGET(self), self->analyzer);

    tl_recent_button_bind(self->recent_button, library);
    tl_annotations_pane_bind(self->annotations_pane, document);
    tl_model_button_bind(self->model_button, self->analyzer);
    tl_notice_bar_bind(self->notice_bar, document);
    tl_page_bar_bind(self->page_bar, document, preferences);
    tl_explain_bar_bind(self->explain_bar, self->analyzer);
    tl_plot_view_bind(self->overview, document, 0);
    tl_plot_view_bind(self->traces, document, 0);
    tl_plot_view_bind(self->other_traces, document, 1);
    tl_plot_view_bind(self->scalogram, document, 0);
    tl_plot_view_bind(self->other_scalogram, document, 1);
    tl_plot_view_bind(self->removal, document, 0);
    tl_events_pane_bind(self->events_pane, document, self->epoch_charts);
    tl_components_pane_bind(self->components_pane, document);
    tl_bindings_attach(GTK_WIDGET(self), keys, G_N_ELEMENTS(keys));
    tl_result_pane_bind(self->result_pane, self->analyzer);
    tl_recording_pane_bind(self->recording_pane, document);
    tl_evidence_pane_bind(self->evidence_pane, self->analyzer);

    show_title(self, tl_document_get_recording(document));
    show_readout(self);
    tl_document_watch(document, TL_CHANGE_LOOK | TL_CHANGE_CHOICE, self, G_CALLBACK(update));
    tl_document_watch(document, TL_CHANGE_RANGE | TL_CHANGE_DISPLAY, self, G_CALLBACK(show_range));
    g_signal_connect_object(tl_document_get_selection(document), "hovered",
                            G_CALLBACK(show_readout), self, G_CONNECT_SWAPPED);
    return self;
}

void tl_review_page_close(TlReviewPage *self)
{
    tl_analyzer_cancel(self->analyzer);
    tl_autosave_stop(self->autosave);
}

TlDocument *tl_review_page_get_document(TlReviewPage *self)
{
    return self->document;
}

TlAnalyzer *tl_review_page_get_analyzer(TlReviewPage *self)
{
    return self->analyzer;
}

int64_t tl_review_page_get_session_id(TlReviewPage *self)
{
    TlReview *review = tl_document_get_review(self->document);
    return review != NULL ? tl_review_get_session(review)->id : 0;
}
