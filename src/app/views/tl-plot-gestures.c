/* Turns pointer events into changes of the selection. */
#include "tl-plot-gestures.h"

#include <math.h>

#define CLICK_SLOP_PX 4
#define WHEEL_PAGES 0.1
/* A touchpad reports pixels; so many count as one notch of a wheel. */
#define NOTCH_PX 30

typedef struct {
    TlPlotView *view;
    double press_x;
    double press_y;
    double press_from_s;
    bool dragging;
    bool marking;
    double zoom_notches; /* gathered until they make a whole step */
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

static void press(Gestures *gestures, double x, double y, GtkEventController *controller)
{
    gestures->marking = gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK;
    gestures->press_x = x;
    gestures->press_y = y;
    gestures->press_from_s = tl_plot_view_get_timeline(gestures->view).from_s;
    gestures->dragging = false;
    gtk_widget_grab_focus(GTK_WIDGET(gestures->view));
}

static void drag(Gestures *gestures, double dx, double dy)
{
    gestures->dragging = gestures->dragging || fabs(dx) > CLICK_SLOP_PX;
    const TlTimeline timeline = tl_plot_view_get_timeline(gestures->view);
    const TlRect area = timeline.area;
    if (!gestures->dragging || area.width <= 0)
        return;
    if (across(gestures) == TL_ACROSS_RECORDING) {
        pick(gestures, CLAMP(gestures->press_x + dx, area.x, tl_rect_right(area) - 0.01),
             gestures->press_y);
    } else if (across(gestures) == TL_ACROSS_PAGE && gestures->marking) {
        const TlMark range = {tl_timeline_time_s(&timeline, gestures->press_x + MIN(dx, 0)),
                              tl_timeline_time_s(&timeline, gestures->press_x + MAX(dx, 0))};
        tl_selection_set_range(tl_plot_view_get_selection(gestures->view), &range);
    } else if (across(gestures) == TL_ACROSS_PAGE) {
        gtk_widget_set_cursor_from_name(GTK_WIDGET(gestures->view), "grabbing");
        tl_selection_scroll_to(tl_plot_view_get_selection(gestures->view),
                               gestures->press_from_s -
                                   dx / area.width * (timeline.to_s - timeline.from_s));
    }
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
        const double hover_s = tl_selection_get_hover_s(selection);
        const bool on_page = hover_s >= focus->from_s && hover_s <= focus->to_s;
        double steps;
        gestures->zoom_notches = modf(gestures->zoom_notches + notches, &steps);
        tl_selection_set_zoom(selection, (int64_t)tl_selection_get_zoom(selection) + (int64_t)steps,
                              on_page ? hover_s : focus->time_s);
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
    g_object_set_data_full(G_OBJECT(view), "tl-plot-gestures", gestures, g_free);

    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(hover), gestures);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(leave), gestures);
    gtk_widget_add_controller(widget, motion);

    GtkGesture *gesture = gtk_gesture_drag_new();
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
}
