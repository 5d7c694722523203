/* A fixed set of rows that are refilled, so that focus and scrolling survive a running analysis. */
#include "tl-findings-list.h"

#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-ticks.h"
#include "tl-wording.h"

typedef struct {
    GtkListBoxRow *row;
    GtkLabel *place;
    GtkLabel *detail;
    GtkProgressBar *strength;
    GtkImage *opinion;
} Row;

struct _TlFindingsList {
    GtkBox parent_instance;
    TlDocument *document; /* lives as long as the page */
    Row rows[TL_MAX_FINDINGS];

    GtkStack *stack;
    GtkListBox *list;
    GtkLabel *placeholder;
    GtkAdjustment *scroll;
    GtkWidget *opinions;
    GtkToggleButton *agree_button;
    GtkToggleButton *disagree_button;
};

G_DEFINE_FINAL_TYPE(TlFindingsList, tl_findings_list, GTK_TYPE_BOX)

static void fill_row(const Row *row, const TlScene *scene, const TlFinding *finding,
                     TlOpinion opinion)
{
    static const char *const icons[] = {NULL, "object-select-symbolic", "window-close-symbolic"};
    g_autofree char *place = tl_finding_place(finding, scene->analysis, scene->recording);
    g_autofree char *detail = tl_wording_finding_detail(finding);
    g_autofree char *relevance = tl_format_number(finding->relevance, 2);
    g_autofree char *facts = g_strdup_printf(_("%s, %s, relevance %s"), place, detail, relevance);
    g_autofree char *text = g_strjoin("\n", facts, tl_opinion_title(opinion), NULL);
    gtk_image_set_from_icon_name(row->opinion, icons[opinion]);
    tl_widget_set_class(row->opinion, "success", opinion == TL_OPINION_AGREE);
    tl_widget_set_class(row->opinion, "error", opinion == TL_OPINION_DISAGREE);
    gtk_label_set_text(row->place, place);
    gtk_label_set_text(row->detail, detail);
    gtk_progress_bar_set_fraction(row->strength,
                                  finding->relevance / scene->summary->findings[0].relevance);
    gtk_widget_set_tooltip_text(GTK_WIDGET(row->row), text);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row->row), GTK_ACCESSIBLE_PROPERTY_LABEL, text,
                                   -1);
}

static void select_row(TlFindingsList *self, GtkListBoxRow *row)
{
    if (row == gtk_list_box_get_selected_row(self->list))
        return;
    gtk_list_box_select_row(self->list, row);
    graphene_rect_t bounds;
    if (row != NULL && gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &bounds))
        gtk_adjustment_clamp_page(self->scroll, bounds.origin.y,
                                  bounds.origin.y + bounds.size.height);
}

static void update(TlFindingsList *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const size_t count = scene.summary != NULL ? scene.summary->n_findings : 0;
    const int64_t selected = tl_scene_finding(&scene);
    TlOpinion on_selected = TL_OPINION_NONE;
    for (size_t i = 0; i < TL_MAX_FINDINGS; i++) {
        gtk_widget_set_visible(GTK_WIDGET(self->rows[i].row), i < count);
        if (i >= count)
            continue;
        const TlFinding *finding = &scene.summary->findings[i];
        const TlOpinion opinion = tl_remarks_get_opinion(
            tl_document_get_remarks(self->document), scene.analysis, scene.explanation, finding);
        fill_row(&self->rows[i], &scene, finding, opinion);
        if ((int64_t)i == selected)
            on_selected = opinion;
    }
    gtk_widget_set_visible(self->opinions, count > 0);
    gtk_toggle_button_set_active(self->agree_button, on_selected == TL_OPINION_AGREE);
    gtk_toggle_button_set_active(self->disagree_button, on_selected == TL_OPINION_DISAGREE);
    select_row(self, selected >= 0 ? self->rows[selected].row : NULL);
    gtk_label_set_text(self->placeholder, tl_scene_has_heat(&scene)
                                              ? _("Nothing spoke for this class.")
                                              : _("The strongest evidence will be ranked here."));
    gtk_stack_set_visible_child_name(self->stack, count > 0 ? "list" : "placeholder");
}

static void row_activated(TlFindingsList *self, GtkListBoxRow *row)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const size_t index = (size_t)gtk_list_box_row_get_index(row);
    if (scene.summary != NULL && index < scene.summary->n_findings)
        tl_selection_pick_finding(tl_document_get_selection(self->document), scene.analysis,
                                  &scene.summary->findings[index]);
}

static void tl_findings_list_class_init(TlFindingsListClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("findings-list"));
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, stack);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, list);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, placeholder);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, scroll);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, opinions);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, agree_button);
    gtk_widget_class_bind_template_child(widget_class, TlFindingsList, disagree_button);
    gtk_widget_class_bind_template_callback(widget_class, row_activated);
}

static void tl_findings_list_init(TlFindingsList *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < TL_MAX_FINDINGS; i++) {
        g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(TL_TEMPLATE("finding-row"));
        g_autofree char *rank = g_strdup_printf("%zu", i + 1);
        gtk_label_set_text(GTK_LABEL(gtk_builder_get_object(builder, "rank")), rank);
        self->rows[i] = (Row){GTK_LIST_BOX_ROW(gtk_builder_get_object(builder, "row")),
                              GTK_LABEL(gtk_builder_get_object(builder, "place")),
                              GTK_LABEL(gtk_builder_get_object(builder, "detail")),
                              GTK_PROGRESS_BAR(gtk_builder_get_object(builder, "strength")),
                              GTK_IMAGE(gtk_builder_get_object(builder, "opinion"))};
        gtk_list_box_append(self->list, GTK_WIDGET(self->rows[i].row));
    }
}

void tl_findings_list_bind(TlFindingsList *self, TlDocument *document)
{
    self->document = document;
    tl_document_watch(document, TL_CHANGE_PLACE | TL_CHANGE_CHOICE, self, G_CALLBACK(update));
}
