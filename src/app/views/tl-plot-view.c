/* Draws a plot into a texture only when it changes; the pointer's line is laid over that. */
#include "tl-plot-view.h"

#include "tl-plot-cursor.h"
#include "tl-plot-gestures.h"
#include "tl-plot-words.h"
#include "tl-widgets.h"

#include <adwaita.h>
#include <math.h>

/* The old picture stays this long while a new subject loads, which spares a flash of placeholder.
 */
#define GRACE_MS 200
#define COLUMN_STEP 256

typedef struct {
    TlDocument *document;
    size_t side;
    TlPlotLoader *loader;
    GdkTexture *texture;
    bool dirty;
    TlRect area;
    guint grace_source;
    guint width_source;
} TlPlotViewPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(TlPlotView, tl_plot_view, GTK_TYPE_WIDGET)

static bool shows_caption(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    return TL_PLOT_VIEW_GET_CLASS(self)->captioned &&
           tl_document_get_analysis(priv->document) != NULL &&
           tl_selection_count_sides(tl_plot_view_get_selection(self)) == 2;
}

static TlPlotContent content_of(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlRect whole = {0, 0, gtk_widget_get_width(GTK_WIDGET(self)),
                          gtk_widget_get_height(GTK_WIDGET(self))};
    return (TlPlotContent){
        priv->document,
        priv->side,
        tl_document_get_scene(priv->document, priv->side),
        tl_rect_inset(whole, 0, shows_caption(self) ? TL_PLOT_CAPTION_HEIGHT : 0, 0, 0),
        tl_plot_loader_get_data(priv->loader),
        tl_plot_loader_get_error(priv->loader)};
}

static void redraw(TlPlotView *self)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    priv->dirty = true;
    g_clear_handle_id(&priv->grace_source, g_source_remove);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static gboolean end_grace(void *self)
{
    redraw(self);
    return G_SOURCE_REMOVE;
}

static void update(TlPlotView *self)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlPlotViewClass *klass = TL_PLOT_VIEW_GET_CLASS(self);
    GtkWidget *widget = GTK_WIDGET(self);
    priv->dirty = true;
    gtk_widget_queue_draw(widget);
    if (priv->document == NULL || !gtk_widget_get_visible(widget) ||
        gtk_widget_get_width(widget) == 0)
        return;
    const TlPlotContent content = content_of(self);
    TlPlotRequest request = {.recording = tl_document_get_recording(priv->document)};
    const bool wants = klass->request != NULL && klass->request(&content, &request);
    tl_plot_loader_request(priv->loader, wants ? &request : NULL);
    if (!tl_plot_loader_is_busy(priv->loader))
        redraw(self);
    else if (content.data != NULL && tl_plot_loader_get_data(priv->loader) == NULL &&
             priv->grace_source == 0)
        priv->grace_source = g_timeout_add(GRACE_MS, end_grace, self);
    if (klass->update != NULL) {
        const TlPlotContent current = content_of(self);
        klass->update(self, &current);
    }
}

static void document_changed(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const bool comparing = tl_document_get_analysis(priv->document) != NULL &&
                           tl_selection_count_sides(tl_plot_view_get_selection(self)) == 2;
    gtk_widget_set_visible(GTK_WIDGET(self), priv->side == 0 || comparing);
    update(self);
}

static void draw_caption(TlPlotView *self, TlCanvas *canvas, const TlPlotContent *content)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlMethod method = tl_selection_get_method(tl_plot_view_get_selection(self), priv->side);
    g_autofree char *title =
        tl_explanation_title(content->scene.analysis->model, method.kind,
                             tl_document_get_class(priv->document, priv->side));
    const double width = content->bounds.width;
    tl_canvas_text(canvas, width / 2, TL_PLOT_CAPTION_HEIGHT / 2.0 + 1,
                   (TlText){.align = 0.5,
                            .size_px = 12,
                            .bold = true,
                            .max_width = width,
                            .color = &canvas->style->ink},
                   title);
}

/* Not while drawing, as it changes every view. */
static gboolean report_width(void *self)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    TlSelection *selection = tl_plot_view_get_selection(self);
    priv->width_source = 0;
    tl_selection_set_screen(selection, tl_selection_get_display(selection)->px_per_mm,
                            priv->area.width);
    return G_SOURCE_REMOVE;
}

static GdkTexture *render(TlPlotView *self)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    GtkWidget *widget = GTK_WIDGET(self);
    const int scale = gtk_widget_get_scale_factor(widget);
    const int width = scale * gtk_widget_get_width(widget);
    const int height = scale * gtk_widget_get_height(widget);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, scale, scale);
    g_auto(TlCanvas) canvas;
    tl_widget_init_canvas(widget, cr, &canvas);
    tl_canvas_set_color(&canvas, canvas.style->background);
    cairo_paint(cr);
    const TlPlotContent content = content_of(self);
    if (shows_caption(self))
        draw_caption(self, &canvas, &content);
    priv->area = TL_PLOT_VIEW_GET_CLASS(self)->draw(&canvas, &content);
    cairo_destroy(cr);
    tl_plot_cursor_describe(self, tl_plot_words(self, &content.scene));
    if (TL_PLOT_VIEW_GET_CLASS(self)->has_rows && priv->side == 0 && priv->width_source == 0 &&
        priv->area.width != tl_selection_get_width_px(tl_plot_view_get_selection(self)))
        priv->width_source = g_idle_add_full(G_PRIORITY_DEFAULT, report_width, self, NULL);
    return tl_texture_new_taking(surface);
}

static void append_pointer_line(TlPlotView *self, GtkSnapshot *snapshot)
{
    const TlTimeline timeline = tl_plot_view_get_timeline(self);
    const TlRect area = timeline.area;
    const double x =
        tl_timeline_x(&timeline, tl_selection_get_hover_s(tl_plot_view_get_selection(self)));
    if (TL_PLOT_VIEW_GET_CLASS(self)->across == TL_ACROSS_OTHER ||
        !tl_rect_contains(area, x, area.y))
        return;
    const GdkRGBA color = {0.5f, 0.5f, 0.5f, 0.7f};
    gtk_snapshot_append_color(
        snapshot, &color,
        &GRAPHENE_RECT_INIT((float)floor(x), (float)area.y, 1, (float)area.height));
}

static void tl_plot_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    TlPlotView *self = TL_PLOT_VIEW(widget);
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const int width = gtk_widget_get_width(widget);
    const int height = gtk_widget_get_height(widget);
    if (priv->document == NULL || width <= 0 || height <= 0)
        return;
    if (priv->texture == NULL || (priv->dirty && priv->grace_source == 0)) {
        g_clear_object(&priv->texture);
        priv->texture = render(self);
        priv->dirty = false;
    }
    gtk_snapshot_append_texture(snapshot, priv->texture,
                                &GRAPHENE_RECT_INIT(0, 0, (float)width, (float)height));
    append_pointer_line(self, snapshot);
    tl_plot_cursor_snapshot(self, snapshot);
    GTK_WIDGET_CLASS(tl_plot_view_parent_class)->snapshot(widget, snapshot);
}

static void tl_plot_view_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    update(TL_PLOT_VIEW(widget));
}

static void tl_plot_view_constructed(GObject *object)
{
    TlPlotView *self = TL_PLOT_VIEW(object);
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlPlotViewClass *klass = TL_PLOT_VIEW_GET_CLASS(self);
    G_OBJECT_CLASS(tl_plot_view_parent_class)->constructed(object);
    priv->loader = tl_plot_loader_new(klass->load, klass->is_partial, klass->free_data);
    g_signal_connect_object(priv->loader, "changed", G_CALLBACK(redraw), self, G_CONNECT_SWAPPED);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(klass->label), -1);
    tl_plot_gestures_attach(self);
    tl_plot_cursor_attach(self);
}

static void tl_plot_view_dispose(GObject *object)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(TL_PLOT_VIEW(object));
    g_clear_handle_id(&priv->grace_source, g_source_remove);
    g_clear_handle_id(&priv->width_source, g_source_remove);
    if (priv->loader != NULL)
        tl_plot_loader_request(priv->loader, NULL);
    g_clear_object(&priv->loader);
    g_clear_object(&priv->texture);
    g_clear_object(&priv->document);
    G_OBJECT_CLASS(tl_plot_view_parent_class)->dispose(object);
}

static void tl_plot_view_class_init(TlPlotViewClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->constructed = tl_plot_view_constructed;
    G_OBJECT_CLASS(klass)->dispose = tl_plot_view_dispose;
    widget_class->snapshot = tl_plot_view_snapshot;
    widget_class->size_allocate = tl_plot_view_size_allocate;
    gtk_widget_class_set_css_name(widget_class, "plot");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void tl_plot_view_init(TlPlotView *self)
{
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
    g_signal_connect(self, "notify::scale-factor", G_CALLBACK(redraw), NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify", G_CALLBACK(redraw), self,
                            G_CONNECT_SWAPPED);
}

void tl_plot_view_bind(TlPlotView *self, TlDocument *document, size_t side)
{
    TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const bool timed = TL_PLOT_VIEW_GET_CLASS(self)->across != TL_ACROSS_OTHER;
    priv->document = g_object_ref(document);
    priv->side = side;
    tl_document_watch(document, timed ? ~0u : ~(guint)TL_CHANGE_PAGE, self,
                      G_CALLBACK(document_changed));
    if (timed)
        g_signal_connect_object(tl_document_get_selection(document), "hovered",
                                G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}

TlDocument *tl_plot_view_get_document(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    return priv->document;
}

TlSelection *tl_plot_view_get_selection(TlPlotView *self)
{
    return tl_document_get_selection(tl_plot_view_get_document(self));
}

bool tl_plot_view_hit(TlPlotView *self, double x, double y, TlHit *hit)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlPlotContent content = content_of(self);
    return priv->area.width > 0 && y >= content.bounds.y &&
           TL_PLOT_VIEW_GET_CLASS(self)->hit(&content, priv->area, x, y, hit);
}

TlTimeline tl_plot_view_get_timeline(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    const TlFocus *focus = tl_selection_get_focus(tl_plot_view_get_selection(self));
    if (TL_PLOT_VIEW_GET_CLASS(self)->across == TL_ACROSS_RECORDING)
        return (TlTimeline){priv->area, 0, tl_document_get_recording(priv->document)->duration_s};
    return (TlTimeline){priv->area, focus->from_s, focus->to_s};
}

bool tl_plot_view_is_settled(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    return priv->texture != NULL && !priv->dirty && priv->width_source == 0 &&
           !tl_plot_loader_is_busy(priv->loader);
}

const char *tl_plot_view_get_error(TlPlotView *self)
{
    const TlPlotViewPrivate *priv = tl_plot_view_get_instance_private(self);
    return tl_plot_loader_get_error(priv->loader);
}

void tl_plot_request_set_page(TlPlotRequest *request, const TlPlotContent *content,
                              double columns_per_px)
{
    const TlFocus *focus = &content->scene.focus;
    const double half_s = tl_selection_get_page_s(tl_document_get_selection(content->document)) / 2;
    request->from_s = MAX(floor(focus->from_s / half_s) - 1, 0) * half_s;
    request->to_s = request->from_s + 5 * half_s;
    request->n_columns =
        COLUMN_STEP * (size_t)ceil(2.5 * columns_per_px * content->bounds.width / COLUMN_STEP);
}
