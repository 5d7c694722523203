/* Turns the marked range into annotations, and moves annotations in and out as CSV. */
#include "tl-annotation-actions.h"

#include "tl-annotation-dialog.h"
#include "tl-annotation-files.h"
#include "tl-bindings.h"
#include "tl-errand.h"
#include "tl-export.h"
#include "tl-prompts.h"
#include "tl-widgets.h"

#define GROUP_KEY "tl-annotation-actions"

G_DECLARE_FINAL_TYPE(TlAnnotationActions, tl_annotation_actions, TL, ANNOTATION_ACTIONS,
                     GSimpleActionGroup)

struct _TlAnnotationActions {
    GSimpleActionGroup parent_instance;
    GtkWidget *widget; /* it owns the group */
    TlDocument *document;
    TlErrand *reading;
    TlErrand *writing;
};

typedef struct {
    TlRecording *recording;
    char *path;
    GPtrArray *annotations;
} Table;

G_DEFINE_FINAL_TYPE(TlAnnotationActions, tl_annotation_actions, G_TYPE_SIMPLE_ACTION_GROUP)

static TlReview *review_of(TlAnnotationActions *self)
{
    return tl_document_get_review(self->document);
}

static GPtrArray *annotations_of(TlAnnotationActions *self)
{
    return tl_document_get_remarks(self->document)->annotations;
}

/* On the marked range or, without one, at the selected time. */
static TlAnnotation *new_draft(TlAnnotationActions *self, bool artefact)
{
    TlSelection *selection = tl_document_get_selection(self->document);
    const TlRecording *recording = tl_document_get_recording(self->document);
    const TlMark *range = tl_selection_get_range(selection);
    if (range == NULL)
        return tl_annotation_new(tl_selection_get_focus(selection)->time_s, 0, "", NULL, artefact);
    g_autofree const char **labels = g_new0(const char *, range->n_channels + 1);
    for (size_t i = 0; i < range->n_channels; i++)
        labels[i] = recording->channels[range->channels[i]].label;
    return tl_annotation_new(range->start_s, range->end_s - range->start_s, "", labels, artefact);
}

static void clear_range(TlAnnotationActions *self)
{
    tl_selection_set_range(tl_document_get_selection(self->document), NULL);
}

static void add(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlAnnotationActions *self = user_data;
    g_autoptr(TlAnnotation) draft = new_draft(self, false);
    GtkWindow *dialog =
        tl_annotation_dialog_new(GTK_WINDOW(gtk_widget_get_root(self->widget)), review_of(self),
                                 tl_document_get_recording(self->document), draft, false);
    g_signal_connect_object(dialog, "saved", G_CALLBACK(clear_range), self, G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void mark_artefact(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlAnnotationActions *self = user_data;
    g_autoptr(TlAnnotation) artefact = new_draft(self, true);
    g_autoptr(GPtrArray) set = tl_annotations_replace(annotations_of(self), NULL, artefact);
    tl_review_set_annotations(review_of(self), set);
    clear_range(self);
}

static void step(GSimpleAction *action, GVariant *parameter, void *self)
{
    const bool back = g_str_equal(g_action_get_name(G_ACTION(action)), "undo");
    tl_review_step(review_of(self), back ? TL_HISTORY_UNDO : TL_HISTORY_REDO);
}

/* Giving the opinion that stands takes it back. */
static void judge(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlAnnotationActions *self = user_data;
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const TlFinding *finding = &scene.summary->findings[tl_scene_finding(&scene)];
    const TlOpinion given = g_str_equal(g_action_get_name(G_ACTION(action)), "agree")
                                ? TL_OPINION_AGREE
                                : TL_OPINION_DISAGREE;
    const TlOpinion held = tl_remarks_get_opinion(tl_document_get_remarks(self->document),
                                                  scene.analysis, scene.explanation, finding);
    g_autofree char *key = tl_finding_key(scene.analysis, scene.explanation, finding);
    tl_review_set_opinion(review_of(self), key, given == held ? TL_OPINION_NONE : given);
}

static void free_table(void *data)
{
    g_autofree Table *table = data;
    tl_recording_unref(table->recording);
    g_free(table->path);
    g_clear_pointer(&table->annotations, g_ptr_array_unref);
}

static Table *new_table(TlAnnotationActions *self, const char *path, GPtrArray *annotations)
{
    const Table table = {tl_recording_ref(tl_document_get_recording(self->document)),
                         g_strdup(path), annotations};
    return g_memdup2(&table, sizeof table);
}

static bool read_table(void *data, const TlProgress *progress, GError **error)
{
    Table *table = data;
    table->annotations = tl_annotations_read_csv(table->path, table->recording, error);
    return table->annotations != NULL;
}

static void on_read(void *owner, void *data, const GError *error)
{
    TlAnnotationActions *self = owner;
    if (gtk_widget_get_root(self->widget) == NULL)
        return;
    if (error != NULL) {
        tl_prompt_message(self->widget, _("Cannot Import the Annotations"), error->message);
        return;
    }
    g_autoptr(GPtrArray) set =
        tl_annotations_union(annotations_of(self), ((Table *)data)->annotations);
    const guint n_added = set->len - annotations_of(self)->len;
    if (set->len > TL_MAX_ANNOTATIONS) {
        g_autofree char *body =
            g_strdup_printf(_("A recording can have %d annotations."), TL_MAX_ANNOTATIONS);
        tl_prompt_message(self->widget, _("Cannot Import the Annotations"), body);
        return;
    }
    g_autofree char *text =
        g_strdup_printf(ngettext("%u new annotation", "%u new annotations", n_added), n_added);
    tl_review_set_annotations(review_of(self), set);
    gtk_widget_activate_action(self->widget, "page.show-side", "s", "annotations");
    tl_prompt_toast(self->widget, text);
}

static void import_from(void *widget, const char *path)
{
    static const TlErrandKind kind = {read_table, on_read, free_table};
    TlAnnotationActions *self = g_object_get_data(widget, GROUP_KEY);
    tl_errand_start(&self->reading, &kind, self, new_table(self, path, NULL), NULL);
}

static void choose_import(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_choose_file(TL_ANNOTATION_ACTIONS(self)->widget, _("Import Annotations"), NULL, import_from);
}

static bool write_table(void *data, const TlProgress *progress, GError **error)
{
    const Table *table = data;
    g_autofree char *path = tl_export_complete_path(table->path, ".csv", table->recording, error);
    return path != NULL &&
           tl_annotations_write_csv(table->annotations, table->recording, path, error);
}

static void on_written(void *owner, void *data, const GError *error)
{
    GtkWidget *widget = TL_ANNOTATION_ACTIONS(owner)->widget;
    if (error == NULL)
        tl_prompt_toast(widget, _("Annotations exported"));
    else if (gtk_widget_get_root(widget) != NULL)
        tl_prompt_message(widget, _("Cannot Export the Annotations"), error->message);
}

static void export_to(void *widget, const char *path)
{
    static const TlErrandKind kind = {write_table, on_written, free_table};
    TlAnnotationActions *self = g_object_get_data(widget, GROUP_KEY);
    tl_errand_start(&self->writing, &kind, self,
                    new_table(self, path, g_ptr_array_ref(annotations_of(self))), NULL);
}

static void choose_export(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlAnnotationActions *self = user_data;
    g_autofree char *stem = tl_export_stem(tl_document_get_recording(self->document)->path);
    g_autofree char *name = g_strconcat(stem, "-", _("annotations"), ".csv", NULL);
    tl_choose_file(self->widget, _("Export Annotations"), name, export_to);
}

static void update(TlAnnotationActions *self)
{
    TlReview *review = review_of(self);
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const bool on_finding = scene.summary != NULL && tl_scene_finding(&scene) >= 0;
    const struct {
        const char *name;
        bool enabled;
    } states[] = {
        {"add", true},
        {"artefact", tl_selection_get_range(tl_document_get_selection(self->document)) != NULL},
        {"undo", review != NULL && tl_review_can_step(review, TL_HISTORY_UNDO)},
        {"redo", review != NULL && tl_review_can_step(review, TL_HISTORY_REDO)},
        {"import", true},
        {"export", annotations_of(self)->len > 0},
        {"agree", on_finding},
        {"disagree", on_finding},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        tl_actions_enable(self, states[i].name, review != NULL && states[i].enabled);
}

static void tl_annotation_actions_dispose(GObject *object)
{
    tl_errand_abandon(&TL_ANNOTATION_ACTIONS(object)->reading);
    tl_errand_abandon(&TL_ANNOTATION_ACTIONS(object)->writing);
    G_OBJECT_CLASS(tl_annotation_actions_parent_class)->dispose(object);
}

static void tl_annotation_actions_class_init(TlAnnotationActionsClass *klass)
{
    G_OBJECT_CLASS(klass)->dispose = tl_annotation_actions_dispose;
}

static void tl_annotation_actions_init(TlAnnotationActions *self)
{
    static const GActionEntry actions[] = {
        {"add", add},     {"artefact", mark_artefact}, {"undo", step},
        {"redo", step},   {"import", choose_import},   {"export", choose_export},
        {"agree", judge}, {"disagree", judge},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

void tl_annotation_actions_attach(GtkWidget *widget, TlDocument *document)
{
    static const TlBinding keys[] = {
        {"a", "marks.add"},           {"x", "marks.artefact"},
        {"<Control>z", "marks.undo"}, {"<Control><Shift>z|<Control>y", "marks.redo"},
        {"y", "marks.agree"},         {"n", "marks.disagree"},
    };
    TlAnnotationActions *self = g_object_new(tl_annotation_actions_get_type(), NULL);
    self->widget = widget;
    self->document = document;
    g_object_set_data_full(G_OBJECT(widget), GROUP_KEY, self, g_object_unref);
    tl_document_watch(document, TL_CHANGE_PLACE | TL_CHANGE_CHOICE | TL_CHANGE_RANGE, self,
                      G_CALLBACK(update));
    gtk_widget_insert_action_group(widget, "marks", G_ACTION_GROUP(self));
    tl_bindings_attach(widget, keys, G_N_ELEMENTS(keys));
}
