/* Lays out the plots that are not along time, and says which explanation and segment they show. */
#include "tl-evidence-pane.h"

#include "tl-feature-table.h"
#include "tl-findings-list.h"
#include "tl-input-units.h"
#include "tl-input-view.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-scalp-plot.h"
#include "tl-scalp-view.h"
#include "tl-ticks.h"
#include "tl-wording.h"

#define MOST_TABLE_HEIGHT 400

struct _TlEvidencePane {
    GtkBox parent_instance;
    TlAnalyzer *analyzer; /* these two live as long as the page */
    TlDocument *document;

    GtkDropDown *feature_choice;
    bool listing; /* its selection is being set, not chosen */
    GtkLabel *subject;
    TlPlotView *input;
    TlPlotView *other_input;
    GtkLabel *limits;
    GtkOrientable *lower;
    GtkWidget *scalp_panel;
    GtkCheckButton *whole_button;
    TlPlotView *scalp;
    TlPlotView *other_scalp;
    TlFindingsList *findings;
};

G_DEFINE_FINAL_TYPE(TlEvidencePane, tl_evidence_pane, GTK_TYPE_BOX)

static void show_subject(TlEvidencePane *self, const TlScene *scene, bool comparing)
{
    const int64_t index = tl_scene_segment(scene);
    g_autoptr(GString) text = g_string_new(NULL);
    if (scene->analysis != NULL && index >= 0) {
        const TlSegment *segment = &scene->analysis->plan->segments[index];
        g_autofree char *time = tl_format_time_range(segment->start_s, segment->end_s);
        g_string_append(text, time);
    }
    if (scene->analysis != NULL && scene->explanation != NULL && !comparing) {
        g_autofree char *title =
            tl_explanation_title(scene->analysis->model, scene->explanation->method.kind,
                                 scene->explanation->class_index);
        g_string_append_printf(text, "%s%s", text->len > 0 ? " · " : "", title);
    }
    gtk_label_set_text(self->subject, text->str);
}

static char *describe_side(TlEvidencePane *self, size_t side)
{
    const TlScene scene = tl_document_get_scene(self->document, side);
    const char *refusal = tl_analyzer_get_refusal(self->analyzer, side);
    if (refusal != NULL)
        return g_strdup(refusal);
    if (tl_scene_has_heat(&scene))
        return tl_wording_limits(scene.explanation, scene.summary);
    return g_strdup(tl_analyzer_get_state(self->analyzer) == TL_ANALYZER_RUNNING
                        ? _("Computing the explanation…")
                        : _("Press Continue to compute this explanation."));
}

static void show_limits(TlEvidencePane *self, bool analysed, bool comparing)
{
    g_autofree char *first = analysed ? describe_side(self, 0) : g_strdup("");
    g_autofree char *second = comparing ? describe_side(self, 1) : g_strdup("");
    g_autofree char *both = g_strjoin(" ", first, g_str_equal(first, second) ? "" : second, NULL);
    tl_label_show_text(self->limits, g_strstrip(both));
}

/* Whether the choice offers these features, after the row for all of them. */
static bool lists_features(GListModel *list, const TlAxes *axes)
{
    if (list == NULL || g_list_model_get_n_items(list) != axes->n_features + 1)
        return false;
    for (guint i = 0; i < axes->n_features; i++)
        if (!g_str_equal(gtk_string_list_get_string(GTK_STRING_LIST(list), i + 1),
                         _(axes->features[i].title)))
            return false;
    return true;
}

static void explain_feature(TlEvidencePane *self, const TlScene *scene)
{
    const int32_t feature = tl_scene_feature(scene);
    g_autofree char *text =
        feature >= 0
            ? tl_input_describe_feature(scene->analysis, scene->recording, (size_t)feature)
            : g_strdup(_("Choose a feature to read its value beside its relevance in each cell"));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->feature_choice), text);
}

static void show_features(TlEvidencePane *self, const TlScene *scene, bool comparing)
{
    const TlAxes *axes = scene->analysis != NULL ? &scene->analysis->model->recipe->axes : NULL;
    const bool tabled = axes != NULL && axes->columns == TL_AXIS_FEATURE;
    gtk_widget_set_visible(GTK_WIDGET(self->feature_choice), tabled);
    /* The pane scrolls sooner than the table loses its figures. */
    const double height = tabled ? tl_feature_table_least_height(scene->analysis->model->recipe) +
                                       (comparing ? TL_PLOT_CAPTION_HEIGHT : 0)
                                 : -1;
    gtk_widget_set_size_request(GTK_WIDGET(self->input), -1, (int)MIN(height, MOST_TABLE_HEIGHT));
    if (!tabled)
        return;
    explain_feature(self, scene);
    self->listing = true;
    if (!lists_features(gtk_drop_down_get_model(self->feature_choice), axes)) {
        g_autoptr(GtkStringList) list =
            gtk_string_list_new((const char *const[]){_("all features"), NULL});
        for (size_t i = 0; i < axes->n_features; i++)
            gtk_string_list_append(list, _(axes->features[i].title));
        gtk_drop_down_set_model(self->feature_choice, G_LIST_MODEL(list));
    }
    gtk_drop_down_set_selected(self->feature_choice, (guint)(tl_scene_feature(scene) + 1));
    self->listing = false;
}

static void update(TlEvidencePane *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const bool analysed = scene.analysis != NULL;
    const bool comparing =
        analysed && tl_selection_count_sides(tl_document_get_selection(self->document)) == 2;
    show_features(self, &scene, comparing);
    show_subject(self, &scene, comparing);
    show_limits(self, analysed, comparing);
    gtk_orientable_set_orientation(self->lower, comparing ? GTK_ORIENTATION_VERTICAL
                                                          : GTK_ORIENTATION_HORIZONTAL);
    gtk_widget_set_visible(GTK_WIDGET(self->whole_button), analysed);
    const bool mapped = !analysed || tl_scalp_plot_applies(&scene);
    gtk_widget_set_visible(self->scalp_panel, mapped);
    gtk_widget_set_hexpand(gtk_widget_get_last_child(GTK_WIDGET(self->lower)), !mapped);
    gtk_check_button_set_active(self->whole_button, scene.focus.whole_recording);
}

static void feature_chosen(TlEvidencePane *self)
{
    const guint row = gtk_drop_down_get_selected(self->feature_choice);
    if (self->listing || row == GTK_INVALID_LIST_POSITION)
        return;
    TlSelection *selection = tl_document_get_selection(self->document);
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.feature = row;
    tl_selection_set_focus(selection, &focus);
}

static void whole_toggled(TlEvidencePane *self)
{
    TlSelection *selection = tl_document_get_selection(self->document);
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.whole_recording = gtk_check_button_get_active(self->whole_button);
    tl_selection_set_focus(selection, &focus);
}

static void tl_evidence_pane_class_init(TlEvidencePaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    g_type_ensure(TL_TYPE_FINDINGS_LIST);
    g_type_ensure(TL_TYPE_INPUT_VIEW);
    g_type_ensure(TL_TYPE_SCALP_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("evidence-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, feature_choice);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, subject);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, input);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, other_input);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, limits);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, lower);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, scalp_panel);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, whole_button);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, scalp);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, other_scalp);
    gtk_widget_class_bind_template_child(widget_class, TlEvidencePane, findings);
    gtk_widget_class_bind_template_callback(widget_class, feature_chosen);
    gtk_widget_class_bind_template_callback(widget_class, whole_toggled);
}

static void tl_evidence_pane_init(TlEvidencePane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_evidence_pane_bind(TlEvidencePane *self, TlAnalyzer *analyzer)
{
    self->analyzer = analyzer;
    self->document = tl_analyzer_get_document(analyzer);
    tl_plot_view_bind(self->input, self->document, 0);
    tl_plot_view_bind(self->other_input, self->document, 1);
    tl_plot_view_bind(self->scalp, self->document, 0);
    tl_plot_view_bind(self->other_scalp, self->document, 1);
    tl_findings_list_bind(self->findings, self->document);
    tl_document_watch(self->document, ~(guint)TL_CHANGE_PAGE, self, G_CALLBACK(update));
}
