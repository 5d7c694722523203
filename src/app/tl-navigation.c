/* Moves through time, channels, events, segments and findings. Every action takes a signed amount.
 */
#include "tl-navigation.h"

#include "tl-bindings.h"

#include <math.h>

static void go_pages(GSimpleAction *action, GVariant *amount, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    const TlFocus *focus = tl_selection_get_focus(selection);
    tl_selection_scroll_to(selection, focus->from_s + g_variant_get_double(amount) *
                                                          (focus->to_s - focus->from_s));
}

static void go_zoom(GSimpleAction *action, GVariant *amount, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    tl_selection_zoom(selection, g_variant_get_double(amount) > 0,
                      tl_selection_get_focus(selection)->time_s);
}

static void go_gain(GSimpleAction *action, GVariant *amount, void *document)
{
    TlScene scene = tl_document_get_scene(document, 0);
    tl_display_step_gain(&scene.display, &scene.recording->channels[scene.focus.channel],
                         g_variant_get_double(amount) > 0);
    tl_selection_set_display(tl_document_get_selection(document), &scene.display, 0);
}

static void go_channel(GSimpleAction *action, GVariant *amount, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    const GArray *shown = tl_selection_get_montage(selection)->shown;
    const int64_t row = tl_selection_get_row(selection) + lround(g_variant_get_double(amount));
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.row = (size_t)CLAMP(row, 0, (int64_t)shown->len - 1);
    focus.channel = g_array_index(shown, TlTrace, focus.row).channel;
    focus.partner = -1;
    focus.mark_to_s = focus.mark_from_s;
    tl_selection_set_focus(selection, &focus);
}

/* The file's events and the reviewer's annotations alike. */
static void go_event(GSimpleAction *action, GVariant *amount, void *document)
{
    const TlScene scene = tl_document_get_scene(document, 0);
    const double way = g_variant_get_double(amount);
    const size_t n_events = scene.recording->n_events;
    TlHit hit = {way * INFINITY, -1, -1, TL_BAND_NONE};
    for (size_t i = 0; i < n_events + scene.n_marks; i++) {
        const double onset_s =
            i < n_events ? scene.recording->events[i].onset_s : scene.marks[i - n_events].start_s;
        if (way * (onset_s - scene.focus.time_s) > 0 && way * (onset_s - hit.time_s) < 0 &&
            onset_s >= 0 && onset_s <= scene.recording->duration_s)
            hit.time_s = onset_s;
    }
    if (isfinite(hit.time_s))
        tl_selection_pick(tl_document_get_selection(document), &hit, true);
}

static void go_segment(GSimpleAction *action, GVariant *amount, void *document)
{
    const TlScene scene = tl_document_get_scene(document, 0);
    if (scene.analysis == NULL)
        return;
    const TlSegmentPlan *plan = scene.analysis->plan;
    const bool forward = g_variant_get_double(amount) > 0;
    for (size_t i = 0; i < plan->n_segments; i++) {
        const TlSegment shown = tl_segment_plan_shown(plan, forward ? i : plan->n_segments - 1 - i);
        if (forward ? shown.start_s > scene.focus.time_s : shown.end_s <= scene.focus.time_s) {
            const TlHit hit = {(shown.start_s + shown.end_s) / 2, -1, -1, TL_BAND_NONE};
            tl_selection_pick(tl_document_get_selection(document), &hit, true);
            return;
        }
    }
}

static void go_finding(GSimpleAction *action, GVariant *amount, void *document)
{
    const TlScene scene = tl_document_get_scene(document, 0);
    if (scene.summary == NULL || scene.summary->n_findings == 0)
        return;
    const int64_t count = (int64_t)scene.summary->n_findings;
    const int64_t current = tl_scene_finding(&scene);
    const int64_t next =
        current < 0 ? 0 : (current + count + lround(g_variant_get_double(amount))) % count;
    tl_selection_pick_finding(tl_document_get_selection(document), scene.analysis,
                              &scene.summary->findings[next]);
}

void tl_navigation_attach(GtkWidget *widget, TlDocument *document)
{
    static const GActionEntry actions[] = {
        {"pages", go_pages, "d"},     {"zoom", go_zoom, "d"},       {"gain", go_gain, "d"},
        {"channel", go_channel, "d"}, {"segment", go_segment, "d"}, {"finding", go_finding, "d"},
        {"event", go_event, "d"},
    };
    static const TlBinding keys[] = {
        {"Page_Down", "go.pages(1.0)", true},
        {"Page_Up", "go.pages(-1.0)", true},
        {"Right", "go.pages(0.1)"},
        {"Left", "go.pages(-0.1)"},
        {"End|<Control>End", "go.pages(1e30)", true},
        {"Home|<Control>Home", "go.pages(-1e30)", true},
        {"<Control>minus|<Control>KP_Subtract", "go.zoom(1.0)"},
        {"<Control>plus|<Control>equal|<Control>KP_Add", "go.zoom(-1.0)"},
        {"plus|equal|KP_Add", "go.gain(1.0)"},
        {"minus|KP_Subtract", "go.gain(-1.0)"},
        {"Down", "go.channel(1.0)"},
        {"Up", "go.channel(-1.0)"},
        {"<Control>Right", "go.segment(1.0)", true},
        {"<Control>Left", "go.segment(-1.0)", true},
        {"e", "go.event(1.0)"},
        {"<Shift>e", "go.event(-1.0)"},
        {"f", "go.finding(1.0)"},
        {"<Shift>f", "go.finding(-1.0)"},
    };
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(group), actions, G_N_ELEMENTS(actions), document);
    gtk_widget_insert_action_group(widget, "go", G_ACTION_GROUP(group));
    tl_bindings_attach(widget, keys, G_N_ELEMENTS(keys));
}
