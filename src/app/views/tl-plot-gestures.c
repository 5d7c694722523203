/* Turns pointer events into changes of the selection. */
#include "tl-plot-gestures.h"

#include <math.h>

#define GESTURES_KEY "tl-plot-gestures"
#define CLICK_SLOP_PX 4
#define WHEEL_PAGES 0.1
/* A touchpad reports pixels; so many count as one notch of a wheel. */
#define NOTCH_PX 30
#define PINCH_STEP 1.4

/* What a drag across a page does. */
typedef enum {
    DRAG_MOVE,
    DRAG_MARK,
    DRAG_MARK_ROWS,
    DRAG_MEASURE,
    DRAG_REORDER,
} DragKind;

typedef struct {
    TlPlotView *view;
    GtkGesture *drag;
    DragKind kind;
    double press_x;
    double press_y;
    double press_from_s;
    int64_t press_row; /* -1 outside the traces; it follows a row that is being moved */
    bool dragging;
    double zoom_notches; /* gathered until they make a whole step */
    double pinch_scale;  /* at the last step of a pinch */
} Gestures;

static TlAcross across(const Gestures *gestures)
{
    return TL_PLOT_VIEW_GET_CLASS(gestures->view)->across;
}

static void hover(Gestures *gestures, double x, double y)
{
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    const bool found = tl_plot_view_hit(gestures->view, x, y, &hit);
    const char *cursor = across(gestures) == TL_ACROSS_PAGE ? "crosshair" : "pointer";
    if (!gestures->dragging)
        gtk_widget_set_cursor_from_name(GTK_WIDGET(gestures->view), found ? cursor : NULL);
    tl_selection_hover(tl_plot_view_get_selection(gestures->view), found ? &hit : NULL);
}

static void leave(Gestures *gestures)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(gestures->view)))
        tl_selection_hover(tl_plot_view_get_selection(gestures->view), NULL);
}

static void pick(Gestures *gestures, double x, double y)
{
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    if (tl_plot_view_hit(gestures->view, x, y, &hit))
        tl_selection_pick(tl_plot_view_get_selection(gestures->view), &hit,
                          across(gestures) == TL_ACROSS_RECORDING);
}

/* -1 outside the traces. */
static int64_t row_at(const Gestures *gestures, double y)
{
    const TlRect area = tl_plot_view_get_timeline(gestures->view).area;
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    return TL_PLOT_VIEW_GET_CLASS(gestures->view)->has_rows &&
                   tl_plot_view_hit(gestures->view, area.x,
                                    CLAMP(y, area.y, tl_rect_bottom(area) - 1), &hit)
               ? (int64_t)hit.row
               : -1;
}

static DragKind choose_drag(const Gestures *gestures, GdkModifierType held)
{
    const TlTool tool = tl_selection_get_tool(tl_plot_view_get_selection(gestures->view));
    const bool on_row = gestures->press_row >= 0;
    if (on_row && gestures->press_x < tl_plot_view_get_timeline(gestures->view).area.x)
        return DRAG_REORDER;
    if (on_row && (held & GDK_CONTROL_MASK))
        return DRAG_MARK_ROWS;
    if (tool == TL_TOOL_MARK || (held & GDK_SHIFT_MASK))
        return DRAG_MARK;
    return tool == TL_TOOL_CALIPERS && on_row ? DRAG_MEASURE : DRAG_MOVE;
}

static void begin_drag(Gestures *gestures, double x, double y, GdkModifierType held)
{
    gestures->press_x = x;
    gestures->press_y = y;
    gestures->press_from_s = tl_plot_view_get_timeline(gestures->view).from_s;
    gestures->press_row = row_at(gestures, y);
    gestures->kind = choose_drag(gestures, held);
    gestures->dragging = false;
}

static void press(Gestures *gestures, double x, double y, GtkEventController *controller)
{
    begin_drag(gestures, x, y, gtk_event_controller_get_current_event_state(controller));
    gtk_widget_grab_focus(GTK_WIDGET(gestures->view));
}

static void add_once(GArray *channels, int32_t channel)
{
    const TlMark so_far = {.channels = (void *)channels->data, .n_channels = channels->len};
    if (channel >= 0 && (channels->len == 0 || !tl_mark_covers(&so_far, channel)))
        g_array_append_val(channels, channel);
}

static void mark(const Gestures *gestures, double from_s, double to_s, int64_t row)
{
    TlSelection *selection = tl_plot_view_get_selection(gestures->view);
    const GArray *shown = tl_selection_get_montage(selection)->shown;
    g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(int32_t));
    const int64_t last = MIN(MAX(row, gestures->press_row), (int64_t)shown->len - 1);
    for (int64_t i = MAX(MIN(row, gestures->press_row), 0);
         gestures->kind == DRAG_MARK_ROWS && i <= last; i++) {
        add_once(channels, g_array_index(shown, TlTrace, i).channel);
        add_once(channels, g_array_index(shown, TlTrace, i).reference);
    }
    tl_selection_set_range(selection, &(TlMark){MIN(from_s, to_s), MAX(from_s, to_s),
                                                (void *)channels->data, channels->len});
}

static void drag_on_page(Gestures *gestures, const TlTimeline *timeline, double dx, double dy)
{
    TlSelection *selection = tl_plot_view_get_selection(gestures->view);
    const TlRect area = timeline->area;
    const double from_s =
        tl_timeline_time_s(timeline, CLAMP(gestures->press_x, area.x, tl_rect_right(area)));
    const double to_s =
        tl_timeline_time_s(timeline, CLAMP(gestures->press_x + dx, area.x, tl_rect_right(area)));
    const int64_t row = row_at(gestures, gestures->press_y + dy);
    if (gestures->kind == DRAG_MOVE || gestures->kind == DRAG_REORDER)
        gtk_widget_set_cursor_from_name(GTK_WIDGET(gestures->view), "grabbing");
    if (gestures->kind == DRAG_MOVE) {
        tl_selection_scroll_to(selection,
                               gestures->press_from_s -
                                   dx / area.width * (timeline->to_s - timeline->from_s));
    } else if (gestures->kind == DRAG_MEASURE) {
        tl_selection_set_calipers(selection,
                                  (TlCalipers){from_s, to_s, (size_t)gestures->press_row});
    } else if (gestures->kind != DRAG_REORDER) {
        mark(gestures, from_s, to_s, row);
    } else if (row >= 0) {
        tl_selection_move_row(selection, (size_t)gestures->press_row, row);
        gestures->press_row = row;
    }
}

static void drag(Gestures *gestures, double dx, double dy)
{
    gestures->dragging =
        gestures->dragging || fabs(gestures->kind == DRAG_REORDER ? dy : dx) > CLICK_SLOP_PX;
    const TlTimeline timeline = tl_plot_view_get_timeline(gestures->view);
    const TlRect area = timeline.area;
    if (!gestures->dragging || area.width <= 0)
        return;
    if (across(gestures) == TL_ACROSS_RECORDING)
        pick(gestures, CLAMP(gestures->press_x + dx, area.x, tl_rect_right(area) - 0.01),
             gestures->press_y);
    else if (across(gestures) == TL_ACROSS_PAGE)
        drag_on_page(gestures, &timeline, dx, dy);
}

/* About the pointer, or the selected time if the pointer is off the page. */
static void zoom(const Gestures *gestures, bool longer)
{
    TlSelection *selection = tl_plot_view_get_selection(gestures->view);
    const TlFocus *focus = tl_selection_get_focus(selection);
    const double hover_s = tl_selection_get_hover_s(selection);
    tl_selection_zoom(selection, longer,
                      hover_s >= focus->from_s && hover_s <= focus->to_s ? hover_s : focus->time_s);
}

static void begin_pinch(Gestures *gestures)
{
    gestures->pinch_scale = 1;
}

static void pinch(Gestures *gestures, double scale)
{
    const double change = scale / gestures->pinch_scale;
    if (change < PINCH_STEP && change > 1 / PINCH_STEP)
        return;
    gestures->pinch_scale = scale;
    zoom(gestures, change < 1);
}

static void release(Gestures *gestures, double dx, double dy)
{
    if (!gestures->dragging)
        pick(gestures, gestures->press_x, gestures->press_y);
    gestures->dragging = false;
}

static gboolean scroll(Gestures *gestures, double dx, double dy,
                       GtkEventControllerScroll *controller)
{
    TlSelection *selection = tl_plot_view_get_selection(gestures->view);
    const TlFocus *focus = tl_selection_get_focus(selection);
    const bool in_px = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
    const double notches = (fabs(dx) > fabs(dy) ? dx : dy) / (in_px ? NOTCH_PX : 1);
    if (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller)) &
        GDK_CONTROL_MASK) {
        double steps;
        gestures->zoom_notches = modf(gestures->zoom_notches + notches, &steps);
        if (steps != 0)
            zoom(gestures, steps > 0);
    } else {
        tl_selection_scroll_to(selection, focus->from_s + notches * WHEEL_PAGES *
                                                              (focus->to_s - focus->from_s));
    }
    return TRUE;
}

void tl_plot_gestures_attach(TlPlotView *view)
{
    GtkWidget *widget = GTK_WIDGET(view);
    Gestures *gestures = g_new0(Gestures, 1);
    gestures->view = view;
    gestures->pinch_scale = 1;
    g_object_set_data_full(G_OBJECT(view), GESTURES_KEY, gestures, g_free);

    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(hover), gestures);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(leave), gestures);
    gtk_widget_add_controller(widget, motion);

    GtkGesture *gesture = gestures->drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(gesture, "drag-begin", G_CALLBACK(press), gestures);
    g_signal_connect_swapped(gesture, "drag-update", G_CALLBACK(drag), gestures);
    g_signal_connect_swapped(gesture, "drag-end", G_CALLBACK(release), gestures);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(gesture));

    if (across(gestures) == TL_ACROSS_OTHER)
        return;
    GtkEventController *wheel =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(scroll), gestures);
    gtk_widget_add_controller(widget, wheel);

    gesture = gtk_gesture_zoom_new();
    g_signal_connect_swapped(gesture, "begin", G_CALLBACK(begin_pinch), gestures);
    g_signal_connect_swapped(gesture, "scale-changed", G_CALLBACK(pinch), gestures);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(gesture));
}

static Gestures *gestures_of(TlPlotView *view)
{
    return g_object_get_data(G_OBJECT(view), GESTURES_KEY);
}

GtkGesture *tl_plot_gestures_get_drag(TlPlotView *view)
{
    return gestures_of(view)->drag;
}

void tl_plot_gestures_point(TlPlotView *view, const TlPoint *at)
{
    if (at != NULL)
        hover(gestures_of(view), at->x, at->y);
    else
        leave(gestures_of(view));
}

void tl_plot_gestures_click(TlPlotView *view, TlPoint at)
{
    pick(gestures_of(view), at.x, at.y);
}

void tl_plot_gestures_start_marking(TlPlotView *view, TlPoint at, bool rows)
{
    Gestures *gestures = gestures_of(view);
    begin_drag(gestures, at.x, at.y, rows ? GDK_CONTROL_MASK : 0);
    if (gestures->kind == DRAG_MOVE)
        gestures->kind = DRAG_MARK;
}

void tl_plot_gestures_drag_to(TlPlotView *view, TlPoint at)
{
    Gestures *gestures = gestures_of(view);
    const TlTimeline timeline = tl_plot_view_get_timeline(view);
    drag_on_page(gestures, &timeline, at.x - gestures->press_x, at.y - gestures->press_y);
}
