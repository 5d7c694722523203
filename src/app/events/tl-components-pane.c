/* The document's stored state is the truth: the pane writes it, and shows what it reads back. */
#include "tl-components-pane.h"

#include "tl-chart-view.h"
#include "tl-component-chart.h"
#include "tl-errand.h"
#include "tl-notice.h"
#include "tl-resources.h"
#include "tl-widgets.h"

#define TILE_WIDTH 62

typedef struct {
    TlRecording *recording;
    GArray *bad;
    GArray *exclusions;
    TlDecomposition *found;
} Search;

struct _TlComponentsPane {
    GtkBox parent_instance;
    TlDocument *document;
    TlErrand *errand;
    TlDecomposition *tiled; /* the one that the tiles were made of */
    int64_t detailed;       /* the component that `detail` shows, or -1 */
    bool following;         /* widgets are being set from the document */
    GtkCheckButton *ticks[TL_MAX_COMPONENTS];
    GtkStack *pages;
    TlNotice *notice;
    GtkProgressBar *progress;
    GtkLabel *summary;
    GtkWidget *suggested_button;
    GtkLabel *detail_title;
    GtkBox *detail;
    GtkFlowBox *tiles;
};

G_DEFINE_FINAL_TYPE(TlComponentsPane, tl_components_pane, GTK_TYPE_BOX)

static TlSelection *selection_of(TlComponentsPane *self)
{
    return tl_document_get_selection(self->document);
}

/* With it goes the channel in which it is strongest, for before and after. */
static void select_component(TlComponentsPane *self, size_t component)
{
    TlFocus focus = *tl_selection_get_focus(selection_of(self));
    focus.channel = (int32_t)tl_decomposition_peak_channel(
        tl_document_get_decomposition(self->document), component);
    focus.partner = -1;
    tl_selection_set_component(selection_of(self), component);
    tl_selection_set_focus(selection_of(self), &focus);
}

static void tile_selected(TlComponentsPane *self)
{
    g_autoptr(GList) selected = gtk_flow_box_get_selected_children(self->tiles);
    if (!self->following && selected != NULL && gtk_widget_get_mapped(GTK_WIDGET(self)))
        select_component(self, (size_t)gtk_flow_box_child_get_index(selected->data));
}

static void tick_toggled(TlComponentsPane *self, GtkCheckButton *tick)
{
    for (size_t k = 0; !self->following && k < self->tiled->n_components; k++)
        if (self->ticks[k] == tick) {
            const uint64_t removed = tl_document_get_decomposition(self->document)->removed;
            tl_document_remove_components(self->document, removed ^ TL_COMPONENT_BIT(k));
            select_component(self, k);
        }
}

static void add_tile(TlComponentsPane *self, size_t component)
{
    const TlRecording *recording = tl_document_get_recording(self->document);
    const TlOcular verdict = self->tiled->components->verdicts[component];
    /* Translators: short for "Eye movements". */
    const char *kind = verdict == TL_OCULAR_MOVEMENT ? _("Gaze") : tl_ocular_title(verdict);
    g_autofree char *name = tl_component_list(TL_COMPONENT_BIT(component));
    g_autofree char *words = tl_component_describe(self->tiled, recording, component);
    g_autofree char *action = g_strdup_printf(_("Remove %s"), name);
    g_autofree char *share =
        g_strdup_printf(_("%.1f%%"), 100 * self->tiled->components->ica->shares[component]);
    GtkWidget *map = tl_chart_view_new(
        name, tl_component_map_chart_new(self->tiled, recording, component, true));
    gtk_drawing_area_set_content_width(GTK_DRAWING_AREA(map), TILE_WIDTH);
    gtk_widget_set_focusable(map, FALSE); /* its tile takes the focus */
    GtkWidget *tick = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", name, "halign", GTK_ALIGN_CENTER,
                                   "tooltip-text", action, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(tick), GTK_ACCESSIBLE_PROPERTY_LABEL, action, -1);
    g_signal_connect_swapped(tick, "toggled", G_CALLBACK(tick_toggled), self);
    self->ticks[component] = GTK_CHECK_BUTTON(tick);
    GtkWidget *note = g_object_new(GTK_TYPE_LABEL, "label", kind != NULL ? kind : share,
                                   "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    gtk_widget_add_css_class(note, kind != NULL ? "badge" : "secondary");
    GtkBox *tile = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                "tooltip-text", words, NULL);
    gtk_box_append(tile, map);
    gtk_box_append(tile, tick);
    gtk_box_append(tile, note);
    gtk_flow_box_append(self->tiles, GTK_WIDGET(tile));
}

/* Ticking stores the components anew, but leaves them the same ones. */
static bool is_tiled(TlComponentsPane *self, const TlDecomposition *decomposition)
{
    const TlIca *old = self->tiled != NULL ? self->tiled->components->ica : NULL;
    const TlIca *ica = decomposition->components->ica;
    return old != NULL && old->n_channels == ica->n_channels &&
           old->n_components == ica->n_components &&
           memcmp((const void *)old->mixing, (const void *)ica->mixing,
                  ica->n_channels * ica->n_components * sizeof(double)) == 0;
}

static void make_tiles(TlComponentsPane *self, TlDecomposition *decomposition)
{
    g_clear_pointer(&self->tiled, tl_decomposition_unref);
    self->tiled = tl_decomposition_ref(decomposition);
    self->detailed = -1;
    for (GtkFlowBoxChild *child; (child = gtk_flow_box_get_child_at_index(self->tiles, 0));)
        gtk_flow_box_remove(self->tiles, GTK_WIDGET(child));
    for (size_t k = 0; k < decomposition->n_components; k++)
        add_tile(self, k);
    const uint64_t suggested = tl_decomposition_suggested(decomposition);
    g_autofree char *fit = tl_decomposition_describe(decomposition);
    g_autofree char *list = tl_component_list(suggested);
    g_autofree char *text = suggested != 0
                                ? g_strdup_printf(_("%s Likely from the eyes: %s."), fit, list)
                                : g_strdup_printf(_("%s None looks like the eyes’."), fit);
    gtk_label_set_text(self->summary, text);
}

static void show_detail(TlComponentsPane *self, size_t component)
{
    const TlRecording *recording = tl_document_get_recording(self->document);
    g_autofree char *title = tl_component_describe(self->tiled, recording, component);
    self->detailed = (int64_t)component;
    gtk_label_set_text(self->detail_title, title);
    tl_box_empty(self->detail);
    TlChart *const charts[] = {tl_component_map_chart_new(self->tiled, recording, component, false),
                               tl_component_spectrum_chart_new(self->tiled, component)};
    const char *const titles[] = {_("Scalp map of the component"), _("Spectrum of the component")};
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++) {
        GtkWidget *view = tl_chart_view_new(titles[i], charts[i]);
        gtk_drawing_area_set_content_width(GTK_DRAWING_AREA(view), 2 * TILE_WIDTH);
        gtk_box_append(self->detail, view);
    }
    gtk_flow_box_select_child(self->tiles,
                              gtk_flow_box_get_child_at_index(self->tiles, (int)component));
}

static void update(TlComponentsPane *self)
{
    TlDecomposition *decomposition = tl_document_get_decomposition(self->document);
    const char *page = decomposition != NULL ? "found" : "start";
    gtk_stack_set_visible_child_name(self->pages, self->errand != NULL ? "busy" : page);
    gtk_widget_set_sensitive(GTK_WIDGET(self), tl_document_is_restored(self->document) &&
                                                   !tl_document_is_altered(self->document));
    if (decomposition == NULL || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    self->following = true;
    if (!is_tiled(self, decomposition))
        make_tiles(self, decomposition);
    for (size_t k = 0; k < decomposition->n_components; k++)
        gtk_check_button_set_active(self->ticks[k],
                                    (decomposition->removed & TL_COMPONENT_BIT(k)) != 0);
    gtk_widget_set_sensitive(self->suggested_button, (tl_decomposition_suggested(decomposition) &
                                                      ~decomposition->removed) != 0);
    const size_t component = tl_document_get_component(self->document);
    if ((int64_t)component != self->detailed)
        show_detail(self, component);
    self->following = false;
}

static bool search(void *data, const TlProgress *progress, GError **error)
{
    Search *work = data;
    const TlComponentsOptions options = {.exclusions = work->exclusions};
    work->found = tl_decomposition_fit(work->recording, work->bad, &options, progress, error);
    return work->found != NULL;
}

static void searched(void *owner, void *data, const GError *error)
{
    TlComponentsPane *self = owner;
    const Search *work = data;
    if (error != NULL) {
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
    } else {
        const uint64_t suggested = tl_decomposition_suggested(work->found);
        g_autofree char *text = tl_decomposition_to_text(work->found, 0);
        tl_document_set_state(self->document, TL_STATE_COMPONENTS, text);
        if (tl_document_get_decomposition(self->document) != NULL)
            select_component(self, suggested != 0 ? (size_t)__builtin_ctzll(suggested) : 0);
    }
    update(self);
}

static void free_search(void *data)
{
    Search *work = data;
    tl_recording_unref(work->recording);
    g_array_unref(work->bad);
    g_array_unref(work->exclusions);
    g_clear_pointer(&work->found, tl_decomposition_unref);
    g_free(work);
}

static void find(TlComponentsPane *self)
{
    static const TlErrandKind kind = {search, searched, free_search};
    const Search work = {tl_recording_ref(tl_document_get_recording(self->document)),
                         g_array_copy(tl_selection_get_setup(selection_of(self))->bad),
                         g_array_ref(tl_document_get_exclusions(self->document))};
    tl_notice_show(self->notice, TL_NOTICE_HINT, NULL);
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&work, sizeof work), self->progress);
    update(self);
}

static void cancel(TlComponentsPane *self)
{
    tl_errand_abandon(&self->errand);
    update(self);
}

static void remove_suggested(TlComponentsPane *self)
{
    const TlDecomposition *decomposition = tl_document_get_decomposition(self->document);
    tl_document_remove_components(self->document, decomposition->removed |
                                                      tl_decomposition_suggested(decomposition));
}

static void tl_components_pane_map(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(tl_components_pane_parent_class)->map(widget);
    update(TL_COMPONENTS_PANE(widget));
}

static void tl_components_pane_dispose(GObject *object)
{
    TlComponentsPane *self = TL_COMPONENTS_PANE(object);
    tl_errand_abandon(&self->errand);
    self->following = true;
    g_clear_pointer(&self->tiled, tl_decomposition_unref);
    G_OBJECT_CLASS(tl_components_pane_parent_class)->dispose(object);
}

static void tl_components_pane_class_init(TlComponentsPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_components_pane_dispose;
    widget_class->map = tl_components_pane_map;
    g_type_ensure(TL_TYPE_NOTICE);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                TL_TEMPLATE("events/components-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, pages);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, notice);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, progress);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, summary);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, suggested_button);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, detail_title);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, detail);
    gtk_widget_class_bind_template_child(widget_class, TlComponentsPane, tiles);
    gtk_widget_class_bind_template_callback(widget_class, find);
    gtk_widget_class_bind_template_callback(widget_class, cancel);
    gtk_widget_class_bind_template_callback(widget_class, remove_suggested);
    gtk_widget_class_bind_template_callback(widget_class, tile_selected);
}

static void tl_components_pane_init(TlComponentsPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_components_pane_bind(TlComponentsPane *self, TlDocument *document)
{
    self->document = document;
    tl_document_watch(document, TL_CHANGE_PLACE, self, G_CALLBACK(update));
}
