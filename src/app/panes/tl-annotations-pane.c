/* Shows a TlAnnotationList, and acts on its selected row. */
#include "tl-annotations-pane.h"

#include "tl-annotation-dialog.h"
#include "tl-annotation-list.h"
#include "tl-notes-pane.h"
#include "tl-prompts.h"
#include "tl-resources.h"

#include <math.h>

struct _TlAnnotationsPane {
    GtkBox parent_instance;
    TlDocument *document; /* lives as long as the page */
    TlReview *review;     /* only compared */
    bool by_clock;

    GtkEditable *search;
    GtkCheckButton *events_check;
    GtkStack *stack;
    GtkLabel *placeholder;
    GtkListView *list;
    GtkSingleSelection *rows;
    TlAnnotationList *items;
    TlNotice *state;
};

G_DEFINE_FINAL_TYPE(TlAnnotationsPane, tl_annotations_pane, GTK_TYPE_BOX)

static char *describe(const TlScene *scene, const TlAnnotationItem *item)
{
    const TlAnnotation *annotation = item->annotation;
    g_autofree char *start = tl_scene_format_time(scene, annotation->onset_s, 0.1);
    g_autofree char *place =
        item->from_file ? g_strdup(_("From the file")) : tl_annotation_place(annotation);
    if (annotation->duration_s == 0)
        return g_strjoin(" · ", start, place, NULL);
    return g_strdup_printf(_("%s · %.*f s · %s"), start, annotation->duration_s < 1 ? 2 : 1,
                           annotation->duration_s, place);
}

static void set_up_row(TlAnnotationsPane *self, GtkListItem *row)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 1);
    for (size_t line = 0; line < 2; line++)
        gtk_box_append(GTK_BOX(box),
                       g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                                    "single-line-mode", TRUE, "max-width-chars", 20, NULL));
    gtk_widget_set_css_classes(gtk_widget_get_last_child(box),
                               (const char *[]){"caption", "secondary", "numeric", NULL});
    gtk_list_item_set_child(row, box);
}

static void bind_row(TlAnnotationsPane *self, GtkListItem *row)
{
    const TlAnnotationItem *item = gtk_list_item_get_item(row);
    const TlScene scene = tl_document_get_scene(self->document, 0);
    GtkWidget *box = gtk_list_item_get_child(row);
    g_autofree char *title = tl_annotation_title(item->annotation);
    g_autofree char *detail = describe(&scene, item);
    g_autofree char *both = g_strjoin("\n", title, detail, NULL);
    gtk_widget_set_tooltip_text(box, both);
    gtk_label_set_text(GTK_LABEL(gtk_widget_get_first_child(box)), g_strdelimit(title, "\n", ' '));
    gtk_label_set_text(GTK_LABEL(gtk_widget_get_last_child(box)), detail);
    tl_widget_set_class(box, "own", !item->from_file);
    tl_widget_set_class(box, "artefact", item->annotation->artefact);
}

/* NULL unless one of the reviewer's is selected. */
static const TlAnnotation *get_own(TlAnnotationsPane *self)
{
    const TlAnnotationItem *item = gtk_single_selection_get_selected_item(self->rows);
    return item != NULL && !item->from_file ? item->annotation : NULL;
}

static void enable_actions(TlAnnotationsPane *self)
{
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "annotations.edit", get_own(self) != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "annotations.delete", get_own(self) != NULL);
}

static void go_to_selected(TlAnnotationsPane *self)
{
    const TlAnnotationItem *item = gtk_single_selection_get_selected_item(self->rows);
    enable_actions(self);
    if (item == NULL)
        return;
    const TlAnnotation *annotation = item->annotation;
    g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(int32_t));
    tl_annotation_find_channels(annotation, tl_document_get_recording(self->document), channels);
    const TlMark mark = {annotation->onset_s, annotation->onset_s + annotation->duration_s,
                         (void *)channels->data, channels->len};
    tl_selection_pick_mark(tl_document_get_selection(self->document), &mark);
}

static void edit(GtkWidget *widget, const char *action, GVariant *parameter)
{
    TlAnnotationsPane *self = TL_ANNOTATIONS_PANE(widget);
    gtk_window_present(tl_annotation_dialog_new(
        GTK_WINDOW(gtk_widget_get_root(widget)), tl_document_get_review(self->document),
        tl_document_get_recording(self->document), get_own(self), true));
}

static void delete_selected(GtkWidget *widget, const char *action, GVariant *parameter)
{
    TlAnnotationsPane *self = TL_ANNOTATIONS_PANE(widget);
    g_autoptr(GPtrArray) set = tl_annotations_replace(
        tl_document_get_remarks(self->document)->annotations, get_own(self), NULL);
    tl_review_set_annotations(tl_document_get_review(self->document), set);
}

static void row_activated(TlAnnotationsPane *self, guint position)
{
    gtk_single_selection_set_selected(self->rows, position);
    go_to_selected(self);
    if (get_own(self) != NULL)
        edit(GTK_WIDGET(self), NULL, NULL);
}

static void go_to_next(TlAnnotationsPane *self)
{
    const guint count = g_list_model_get_n_items(G_LIST_MODEL(self->items));
    /* With none selected the position is the largest there is, and wraps round to the first. */
    const guint next = count > 0 ? (gtk_single_selection_get_selected(self->rows) + 1) % count : 0;
    if (count == 0)
        return;
    gtk_single_selection_set_selected(self->rows, next);
    gtk_widget_activate_action(GTK_WIDGET(self->list), "list.scroll-to-item", "u", next);
    go_to_selected(self);
}

static void show_state(TlAnnotationsPane *self)
{
    tl_notice_show_saving(self->state, tl_document_get_review(self->document),
                          tl_document_get_remarks(self->document)->annotations->len == 0);
}

static void update(TlAnnotationsPane *self)
{
    TlRecording *recording = tl_document_get_recording(self->document);
    TlReview *review = tl_document_get_review(self->document);
    const char *query = gtk_editable_get_text(self->search);
    tl_annotation_list_show(self->items, tl_document_get_remarks(self->document)->annotations,
                            gtk_check_button_get_active(self->events_check) ? recording : NULL,
                            query);
    const bool empty = g_list_model_get_n_items(G_LIST_MODEL(self->items)) == 0;
    gtk_stack_set_visible_child_name(self->stack, empty ? "placeholder" : "list");
    gtk_label_set_text(self->placeholder,
                       *query != '\0' ? _("No annotation has these words.")
                                      : _("Hold Shift and drag across the traces, or Ctrl for just "
                                          "some of them. Then press A to "
                                          "annotate the range or X to mark it as artefact."));
    gtk_widget_set_visible(GTK_WIDGET(self->events_check), recording->n_events > 0);
    if (review != self->review)
        g_signal_connect_object(review, "notes-state-changed", G_CALLBACK(show_state), self,
                                G_CONNECT_SWAPPED);
    self->review = review;
    enable_actions(self);
    show_state(self);
}

/* The rows give times as the axis does, so they are made anew when its clock is switched. */
static void display_changed(TlAnnotationsPane *self, guint what)
{
    if (!(what & TL_CHANGE_DISPLAY))
        return;
    g_autoptr(GtkListItemFactory) factory = g_object_ref(gtk_list_view_get_factory(self->list));
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const bool by_clock = !isnan(tl_scene_clock_s(&scene));
    if (by_clock == self->by_clock)
        return;
    self->by_clock = by_clock;
    gtk_list_view_set_factory(self->list, NULL);
    gtk_list_view_set_factory(self->list, factory);
}

static void tl_annotations_pane_class_init(TlAnnotationsPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    g_type_ensure(TL_TYPE_NOTICE);
    g_type_ensure(TL_TYPE_ANNOTATION_LIST);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("annotations-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, search);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, events_check);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, stack);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, placeholder);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, list);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, rows);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, items);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationsPane, state);
    gtk_widget_class_bind_template_callback(widget_class, update);
    gtk_widget_class_bind_template_callback(widget_class, go_to_next);
    gtk_widget_class_bind_template_callback(widget_class, go_to_selected);
    gtk_widget_class_bind_template_callback(widget_class, row_activated);
    gtk_widget_class_bind_template_callback(widget_class, set_up_row);
    gtk_widget_class_bind_template_callback(widget_class, bind_row);
    gtk_widget_class_install_action(widget_class, "annotations.edit", NULL, edit);
    gtk_widget_class_install_action(widget_class, "annotations.delete", NULL, delete_selected);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_F2, 0, "annotations.edit", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Delete, 0, "annotations.delete",
                                        NULL);
}

static void tl_annotations_pane_init(TlAnnotationsPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_annotations_pane_bind(TlAnnotationsPane *self, TlDocument *document)
{
    self->document = document;
    tl_document_watch(document, 0, self, G_CALLBACK(update));
    g_signal_connect_object(tl_document_get_selection(document), "changed",
                            G_CALLBACK(display_changed), self, G_CONNECT_SWAPPED);
}

void tl_annotations_pane_focus_search(TlAnnotationsPane *self)
{
    gtk_widget_grab_focus(GTK_WIDGET(self->search));
}
