/* Reads the rows in view, scrolls through channels and keeps the selected one on screen. */
#include "tl-trace-view.h"

#include "tl-trace-plot.h"
#include "tl-view-menus.h"

#include <math.h>

/* Channels are read in blocks of this many, so that scrolling by a row seldom waits. */
#define CHANNEL_BLOCK 8
#define ROWS_PER_NOTCH 3
#define ROW_PX 20
/* A long page is shown as far as it has been read, this often. */
#define PATIENCE_S 0.15

struct _TlTraceView {
    TlPlotView parent_instance;
    GtkWidget *scrollbar;
    GtkAdjustment *rows;
    GtkWidget *menu;
    int64_t revealed_row;
    bool following; /* the adjustment is being set from the selection */
};

G_DEFINE_FINAL_TYPE(TlTraceView, tl_trace_view, TL_TYPE_PLOT_VIEW)

static bool request_page(const TlPlotContent *content, TlPlotRequest *request)
{
    const TlTraceRows rows = tl_trace_plot_rows(&content->scene, content->bounds.height);
    const size_t end = ((rows.first + rows.count) / CHANNEL_BLOCK + 2) * CHANNEL_BLOCK;
    request->envelope = tl_document_get_envelope(content->document, content->side);
    request->first_row = (MAX(rows.first / CHANNEL_BLOCK, 1) - 1) * CHANNEL_BLOCK;
    request->n_rows = MIN(end, content->scene.montage->shown->len) - request->first_row;
    tl_plot_request_set_page(request, content, 1);
    return true;
}

static void *load(const TlPlotRequest *request, GCancellable *cancellable, GError **error)
{
    const TlTraceWindow window = {request->first_row, request->n_rows, request->from_s,
                                  request->to_s};
    return tl_envelope_page(request->envelope, window, request->n_columns, PATIENCE_S, cancellable,
                            error);
}

static bool is_partial(const void *page)
{
    return ((const TlTracePage *)page)->missing > 0;
}

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    const TlRect area =
        tl_trace_plot_draw(canvas, &content->scene, content->data,
                           tl_document_get_scales(content->document), content->bounds);
    if (content->error != NULL) {
        tl_canvas_fill(canvas, area, canvas->style->background);
        tl_canvas_placeholder(canvas, area, content->error);
    }
    return area;
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_trace_plot_hit(&content->scene, content->data, area, x, y, hit);
}

static void set_first_channel(TlTraceView *self, size_t first_channel)
{
    TlSelection *selection = tl_plot_view_get_selection(TL_PLOT_VIEW(self));
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.first_channel = first_channel;
    tl_selection_set_focus(selection, &focus);
}

static void rows_scrolled(TlTraceView *self)
{
    if (!self->following)
        set_first_channel(self, (size_t)lround(gtk_adjustment_get_value(self->rows)));
}

static void update(TlPlotView *view, const TlPlotContent *content)
{
    TlTraceView *self = TL_TRACE_VIEW(view);
    const TlTraceRows rows = tl_trace_plot_rows(&content->scene, content->bounds.height);
    const size_t n_channels = content->scene.montage->shown->len;
    const double value = gtk_adjustment_get_value(self->rows);
    self->following = true;
    gtk_adjustment_configure(self->rows,
                             (size_t)lround(value) == rows.first ? value : (double)rows.first, 0,
                             (double)n_channels, 1, (double)rows.count, (double)rows.count);
    self->following = false;
    gtk_widget_set_child_visible(self->scrollbar, rows.count < n_channels);

    const int64_t row = tl_selection_get_row(tl_plot_view_get_selection(view));
    if (row == self->revealed_row || row < 0)
        return;
    self->revealed_row = row;
    if ((size_t)row < rows.first)
        set_first_channel(self, (size_t)row);
    else if ((size_t)row >= rows.first + rows.count)
        set_first_channel(self, (size_t)row + 1 - rows.count);
}

static void show_menu(TlTraceView *self, double x, double y)
{
    g_autoptr(GMenuModel) model = tl_view_menu_trace(tl_plot_view_get_document(TL_PLOT_VIEW(self)));
    gtk_popover_menu_set_menu_model(GTK_POPOVER_MENU(self->menu), model);
    gtk_popover_set_pointing_to(GTK_POPOVER(self->menu), &(GdkRectangle){(int)x, (int)y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(self->menu));
}

static void secondary_pressed(TlTraceView *self, int n_presses, double x, double y)
{
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    if (tl_plot_view_hit(TL_PLOT_VIEW(self), x, y, &hit))
        tl_selection_pick(tl_plot_view_get_selection(TL_PLOT_VIEW(self)), &hit, false);
    show_menu(self, x, y);
}

static gboolean menu_key_pressed(GtkWidget *widget, GVariant *arguments, void *user_data)
{
    show_menu(TL_TRACE_VIEW(widget), gtk_widget_get_width(widget) / 4.0,
              gtk_widget_get_height(widget) / 4.0);
    return TRUE;
}

/* Where channels do not fit, the plain wheel goes to them; every other turn moves time. */
static gboolean scroll_rows(TlTraceView *self, double dx, double dy,
                            GtkEventControllerScroll *controller)
{
    const GdkModifierType held =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller));
    if (!gtk_widget_get_child_visible(self->scrollbar) || fabs(dx) > fabs(dy) ||
        (held & (GDK_CONTROL_MASK | GDK_SHIFT_MASK)))
        return FALSE;
    const bool in_px = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
    gtk_adjustment_set_value(self->rows, gtk_adjustment_get_value(self->rows) +
                                             (in_px ? dy / ROW_PX : dy * ROWS_PER_NOTCH));
    return TRUE;
}

static void tl_trace_view_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    TlTraceView *self = TL_TRACE_VIEW(widget);
    GTK_WIDGET_CLASS(tl_trace_view_parent_class)->size_allocate(widget, width, height, baseline);
    gtk_popover_present(GTK_POPOVER(self->menu));
    int bar_width;
    gtk_widget_measure(self->scrollbar, GTK_ORIENTATION_HORIZONTAL, -1, &bar_width, NULL, NULL,
                       NULL);
    gtk_widget_size_allocate(
        self->scrollbar,
        &(GtkAllocation){width - bar_width, 0, bar_width, MAX(height - TL_TIME_AXIS_HEIGHT, 60)},
        -1);
}

static void tl_trace_view_dispose(GObject *object)
{
    g_clear_pointer(&TL_TRACE_VIEW(object)->scrollbar, gtk_widget_unparent);
    g_clear_pointer(&TL_TRACE_VIEW(object)->menu, gtk_widget_unparent);
    G_OBJECT_CLASS(tl_trace_view_parent_class)->dispose(object);
}

static void tl_trace_view_class_init(TlTraceViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_trace_view_dispose;
    GTK_WIDGET_CLASS(klass)->size_allocate = tl_trace_view_size_allocate;
    plot->label = N_("Traces of the recording, over their relevance");
    plot->across = TL_ACROSS_PAGE;
    plot->has_rows = true;
    plot->captioned = true;
    plot->is_partial = is_partial;
    plot->request = request_page;
    plot->load = load;
    plot->free_data = (GDestroyNotify)tl_trace_page_free;
    plot->draw = draw;
    plot->hit = find;
    plot->update = update;
    gtk_widget_class_add_binding(GTK_WIDGET_CLASS(klass), GDK_KEY_Menu, 0, menu_key_pressed, NULL);
    gtk_widget_class_add_binding(GTK_WIDGET_CLASS(klass), GDK_KEY_F10, GDK_SHIFT_MASK,
                                 menu_key_pressed, NULL);
}

static void tl_trace_view_init(TlTraceView *self)
{
    self->rows = gtk_adjustment_new(0, 0, 1, 1, 1, 1);
    self->scrollbar = gtk_scrollbar_new(GTK_ORIENTATION_VERTICAL, self->rows);
    gtk_widget_set_parent(self->scrollbar, GTK_WIDGET(self));
    gtk_widget_set_cursor_from_name(self->scrollbar, "default");
    g_signal_connect_object(self->rows, "value-changed", G_CALLBACK(rows_scrolled), self,
                            G_CONNECT_SWAPPED);

    self->menu =
        g_object_new(GTK_TYPE_POPOVER_MENU, "has-arrow", FALSE, "halign", GTK_ALIGN_START, NULL);
    gtk_widget_set_parent(self->menu, GTK_WIDGET(self));
    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), GDK_BUTTON_SECONDARY);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(secondary_pressed), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(click));

    GtkEventController *wheel =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    gtk_event_controller_set_propagation_phase(wheel, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(scroll_rows), self);
    gtk_widget_add_controller(GTK_WIDGET(self), wheel);
}
