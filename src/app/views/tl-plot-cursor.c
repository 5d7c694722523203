/* Feeds the plot's own gestures, so that the keys can do whatever the pointer can. */
#include "tl-plot-cursor.h"

#include "tl-plot-gestures.h"

#include <math.h>

#define CURSOR_KEY "tl-plot-cursor"
#define STEP_PX 8
#define ARM_PX 9

typedef struct {
    TlPlotView *view;
    bool shown;
    bool dragging;
    TlPoint at;
    char *words; /* the plot's description, kept for when the cursor is put away */
} Cursor;

static void free_cursor(void *data)
{
    g_autofree Cursor *cursor = data;
    g_free(cursor->words);
}

/* Empty where there is nothing. */
static char *read_at(const Cursor *cursor, TlPoint at)
{
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    return g_strdup(tl_plot_view_hit(cursor->view, at.x, at.y, &hit) ? hit.readout->str : "");
}

/* The selected time, and in the traces the selected row; else the middle. */
static TlPoint starting_point(const Cursor *cursor)
{
    const TlPlotViewClass *klass = TL_PLOT_VIEW_GET_CLASS(cursor->view);
    TlSelection *selection = tl_plot_view_get_selection(cursor->view);
    const TlTimeline timeline = tl_plot_view_get_timeline(cursor->view);
    const TlRect area = timeline.area;
    TlPoint at = {area.x + area.width / 2, area.y + area.height / 2};
    if (klass->across != TL_ACROSS_OTHER)
        at.x = tl_timeline_x(&timeline, tl_selection_get_focus(selection)->time_s);
    size_t n_found = 0;
    for (int32_t y = 0; klass->has_rows && y < area.height; y++) {
        g_auto(TlHit) hit;
        tl_hit_init(&hit);
        if (tl_plot_view_hit(cursor->view, area.x, area.y + y, &hit) &&
            (int64_t)hit.row == tl_selection_get_row(selection))
            at.y = area.y + y - (double)n_found++ / 2;
    }
    return at;
}

/* To the next place that reads differently, such as another row or electrode, if there is one. */
static TlPoint step(const Cursor *cursor, TlPoint way)
{
    const TlRect area = tl_plot_view_get_timeline(cursor->view).area;
    g_autofree char *here = read_at(cursor, cursor->at);
    for (int32_t length = STEP_PX;; length += STEP_PX / 2) {
        const TlPoint at = {cursor->at.x + length * way.x, cursor->at.y + length * way.y};
        if (!tl_rect_contains(area, at.x, at.y))
            return (TlPoint){cursor->at.x + STEP_PX * way.x, cursor->at.y + STEP_PX * way.y};
        g_autofree char *there = read_at(cursor, at);
        if (*there != '\0' && !g_str_equal(here, there))
            return at;
    }
}

static void place(Cursor *cursor, TlPoint at)
{
    const TlRect area = tl_plot_view_get_timeline(cursor->view).area;
    cursor->shown = true;
    cursor->at = (TlPoint){fmax(fmin(at.x, tl_rect_right(area) - 0.01), area.x),
                           fmax(fmin(at.y, tl_rect_bottom(area) - 0.01), area.y)};
    if (cursor->dragging)
        tl_plot_gestures_drag_to(cursor->view, cursor->at);
    tl_plot_gestures_point(cursor->view, &cursor->at);
    g_autofree char *readout = read_at(cursor, cursor->at);
    gtk_accessible_update_property(GTK_ACCESSIBLE(cursor->view),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, readout, -1);
    gtk_widget_queue_draw(GTK_WIDGET(cursor->view));
}

static void put_away(Cursor *cursor)
{
    if (!cursor->shown)
        return;
    cursor->shown = cursor->dragging = false;
    tl_plot_gestures_point(cursor->view, NULL);
    if (cursor->words != NULL)
        tl_plot_cursor_describe(cursor->view, g_steal_pointer(&cursor->words));
    gtk_widget_queue_draw(GTK_WIDGET(cursor->view));
}

static TlPoint way_of(guint key)
{
    return (TlPoint){(key == GDK_KEY_Right) - (key == GDK_KEY_Left),
                     (key == GDK_KEY_Down) - (key == GDK_KEY_Up)};
}

static gboolean key_pressed(Cursor *cursor, guint key, guint code, GdkModifierType held)
{
    const TlPoint way = way_of(key);
    const bool control = (held & GDK_CONTROL_MASK) != 0;
    const bool moves = (way.x != 0 || way.y != 0) && ((held & GDK_SHIFT_MASK) || cursor->dragging);
    const bool clicks = (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) && !control;
    const bool drags =
        key == GDK_KEY_space && TL_PLOT_VIEW_GET_CLASS(cursor->view)->across == TL_ACROSS_PAGE;
    /* The keys of a menu that the plot holds pass through here too. */
    if (gtk_widget_get_focus_child(GTK_WIDGET(cursor->view)) != NULL || (held & GDK_ALT_MASK))
        return FALSE;
    if (!moves && !drags && !(clicks && cursor->shown)) {
        /* Any other command may move the plot from under the cursor. */
        if (key < GDK_KEY_Shift_L || key > GDK_KEY_Hyper_R)
            put_away(cursor);
        return FALSE;
    }
    if (!cursor->shown)
        place(cursor, starting_point(cursor));
    if (moves) {
        place(cursor,
              control ? (TlPoint){cursor->at.x + way.x, cursor->at.y + way.y} : step(cursor, way));
    } else if (cursor->dragging) {
        cursor->dragging = false;
    } else if (drags) {
        cursor->dragging = true;
        tl_plot_gestures_start_marking(cursor->view, cursor->at, control);
    } else {
        tl_plot_gestures_click(cursor->view, cursor->at);
    }
    return TRUE;
}

void tl_plot_cursor_attach(TlPlotView *view)
{
    Cursor *cursor = g_new0(Cursor, 1);
    cursor->view = view;
    g_object_set_data_full(G_OBJECT(view), CURSOR_KEY, cursor, free_cursor);

    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(key_pressed), cursor);
    gtk_widget_add_controller(GTK_WIDGET(view), keys);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(put_away), cursor);
    gtk_widget_add_controller(GTK_WIDGET(view), focus);
    g_signal_connect_swapped(tl_plot_gestures_get_drag(view), "drag-begin", G_CALLBACK(put_away),
                             cursor);
}

/* Black within white, to stand out from any colour. */
void tl_plot_cursor_snapshot(TlPlotView *view, GtkSnapshot *snapshot)
{
    static const GdkRGBA colors[] = {{1, 1, 1, 1}, {0, 0, 0, 1}};
    const Cursor *cursor = g_object_get_data(G_OBJECT(view), CURSOR_KEY);
    const float x = floorf((float)cursor->at.x);
    const float y = floorf((float)cursor->at.y);
    for (size_t i = 0; cursor->shown && i < G_N_ELEMENTS(colors); i++) {
        const float arm = ARM_PX - (float)i;
        const float half = 2 - (float)i;
        gtk_snapshot_append_color(snapshot, &colors[i],
                                  &GRAPHENE_RECT_INIT(x - arm, y - half, 2 * arm, 2 * half));
        gtk_snapshot_append_color(snapshot, &colors[i],
                                  &GRAPHENE_RECT_INIT(x - half, y - arm, 2 * half, 2 * arm));
    }
}

void tl_plot_cursor_describe(TlPlotView *view, char *words)
{
    Cursor *cursor = g_object_get_data(G_OBJECT(view), CURSOR_KEY);
    g_free(cursor->words);
    cursor->words = words;
    if (!cursor->shown)
        gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                       words, -1);
}
