/* Words the state of the analysis. One function sets the result and its evidence together. */
#include "tl-result-pane.h"

#include "tl-card.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-wording.h"

struct _TlResultPane {
    GtkBox parent_instance;
    TlAnalyzer *analyzer; /* lives as long as the page */

    GtkLabel *headline;
    GtkLabel *probability;
    GtkLabel *tally;
    GtkProgressBar *progress;
    GtkWidget *alert;
    GtkLabel *alert_text;
    GtkLabel *caveats;
    GtkLabel *evidence;
};

G_DEFINE_FINAL_TYPE(TlResultPane, tl_result_pane, GTK_TYPE_BOX)

static void show(TlResultPane *self, const char *headline, const char *probability,
                 const char *tally, const TlModelInfo *model)
{
    g_auto(GStrv) sentences = model != NULL ? tl_card_evidence(model) : NULL;
    g_autofree char *evidence = sentences != NULL ? g_strjoinv(" ", sentences) : NULL;
    tl_label_show_text(self->headline, headline);
    tl_label_show_text(self->probability, probability);
    tl_label_show_text(self->tally, tally);
    tl_label_show_text(self->evidence, evidence);
}

static void show_result(TlResultPane *self, const TlAnalysis *analysis, const TlResult *result)
{
    g_autofree char *title = tl_wording_headline(analysis, result);
    g_autofree char *headline = result->n_done < analysis->plan->n_segments
                                    ? g_strdup_printf(_("So far: %s"), title)
                                    : g_strdup(title);
    g_autofree char *probability =
        g_strdup_printf("%.2f", result->probabilities[result->class_index]);
    g_autofree char *tally = tl_wording_tally(analysis, result);
    show(self, headline, probability, tally, analysis->model);
}

static void show_no_result(TlResultPane *self, TlAnalyzerState state)
{
    const TlModelEntry *entry = tl_analyzer_get_entry(self->analyzer);
    const TlModelInfo *model = entry != NULL ? entry->info : NULL;
    if (tl_document_is_altered(tl_analyzer_get_document(self->analyzer)))
        show(self, _("The file has changed"), NULL, _("Open it again to analyze it."), NULL);
    else if (state == TL_ANALYZER_WAITING)
        show(self, _("One moment"), NULL, _("Looking for earlier results…"), NULL);
    else if (state == TL_ANALYZER_UNFIT)
        show(self, _("This model cannot be used"), NULL, _("The recording can still be viewed."),
             NULL);
    else if (state == TL_ANALYZER_RUNNING)
        show(self, _("Analyzing…"), NULL, _("Checking the signal"), model);
    else
        show(self, _("Not analyzed yet"), NULL, _("Press Analyze to run the model."), model);
}

/* A stored result stays on show without its model, while the header bar offers another. */
static char *word_other_model(TlResultPane *self, const TlAnalysis *analysis)
{
    const TlModelEntry *entry = tl_analyzer_get_entry(self->analyzer);
    if (analysis == NULL || entry == NULL || g_str_equal(entry->info->hash, analysis->model->hash))
        return NULL;
    return g_strdup_printf(_("This result is from “%s”, not from the model chosen above."),
                           analysis->model->title);
}

static char *word_alert(TlResultPane *self, TlAnalyzerState state)
{
    TlDocument *document = tl_analyzer_get_document(self->analyzer);
    const TlScene scene = tl_document_get_scene(document, 0);
    g_autofree char *bad = tl_wording_bad_inputs(
        &scene, tl_selection_get_setup(tl_document_get_selection(document))->bad);
    g_autofree char *other_model = word_other_model(self, scene.analysis);
    const char *const lines[] = {
        other_model,
        tl_analyzer_get_problem(self->analyzer),
        scene.analysis != NULL && scene.analysis->plan->unfamiliar ? tl_unfamiliar_warning() : NULL,
        state != TL_ANALYZER_RUNNING && tl_document_is_outdated(document) ? tl_wording_outdated()
                                                                          : NULL,
        bad,
    };
    GString *alert = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
        if (lines[i] != NULL)
            g_string_append_printf(alert, "%s%s", alert->len > 0 ? "\n" : "", lines[i]);
    return g_string_free(alert, FALSE);
}

static void update(TlResultPane *self)
{
    const TlAnalysis *analysis = tl_document_get_analysis(tl_analyzer_get_document(self->analyzer));
    const TlAnalyzerState state = tl_analyzer_get_state(self->analyzer);
    const TlResult result = analysis != NULL ? tl_analysis_result(analysis) : (TlResult){0};
    if (result.n_done > 0)
        show_result(self, analysis, &result);
    else
        show_no_result(self, state);

    g_autofree char *caveats = analysis != NULL ? tl_wording_caveats(analysis) : NULL;
    tl_label_show_text(self->caveats, caveats);
    g_autofree char *alert = word_alert(self, state);
    gtk_label_set_text(self->alert_text, alert);
    tl_widget_set_class(self->alert, "urgent", analysis != NULL && analysis->plan->unfamiliar);
    gtk_widget_set_visible(self->alert, *alert != '\0');
    gtk_widget_set_opacity(GTK_WIDGET(self->progress), state == TL_ANALYZER_RUNNING);
    gtk_progress_bar_set_fraction(self->progress, tl_analyzer_get_fraction(self->analyzer));
}

static void tl_result_pane_class_init(TlResultPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("result-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, headline);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, probability);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, tally);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, progress);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, alert);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, alert_text);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, caveats);
    gtk_widget_class_bind_template_child(widget_class, TlResultPane, evidence);
}

static void tl_result_pane_init(TlResultPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_result_pane_bind(TlResultPane *self, TlAnalyzer *analyzer)
{
    self->analyzer = analyzer;
    tl_document_watch(tl_analyzer_get_document(analyzer), TL_CHANGE_DISPLAY, self,
                      G_CALLBACK(update));
}
