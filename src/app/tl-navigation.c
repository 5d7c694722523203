/* Moves through time, channels, segments and findings. Every action takes a signed amount. */
#include "tl-navigation.h"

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
    tl_selection_set_zoom(
        selection, (int64_t)tl_selection_get_zoom(selection) + lround(g_variant_get_double(amount)),
        tl_selection_get_focus(selection)->time_s);
}

static void go_gain(GSimpleAction *action, GVariant *amount, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.gain *= pow(G_SQRT2, g_variant_get_double(amount));
    tl_selection_set_focus(selection, &focus);
}

static void go_channel(GSimpleAction *action, GVariant *amount, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.channel += (int32_t)g_variant_get_double(amount);
    focus.partner = -1;
    focus.mark_to_s = focus.mark_from_s;
    tl_selection_set_focus(selection, &focus);
}

static void go_segment(GSimpleAction *action, GVariant *amount, void *document)
{
    const TlScene scene = tl_document_get_scene(document, 0);
    if (scene.analysis == NULL)
        return;
    const TlSegmentPlan *plan = scene.analysis->plan;
    const bool forward = g_variant_get_double(amount) > 0;
    for (size_t i = 0; i < plan->n_segments; i++) {
        const TlSegment *segment = &plan->segments[forward ? i : plan->n_segments - 1 - i];
        if (forward ? segment->start_s > scene.focus.time_s
                    : segment->end_s <= scene.focus.time_s) {
            const TlHit hit = {(segment->start_s + segment->end_s) / 2, -1, -1, TL_BAND_NONE};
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
    };
    static const struct {
        const char *trigger;
        const char *action;
        double amount;
    } keys[] = {
        {"Page_Down", "go.pages", 1},
        {"Page_Up", "go.pages", -1},
        {"Right", "go.pages", 0.1},
        {"Left", "go.pages", -0.1},
        {"End|<Control>End", "go.pages", G_MAXFLOAT},
        {"Home|<Control>Home", "go.pages", -G_MAXFLOAT},
        {"<Control>minus|<Control>KP_Subtract", "go.zoom", 1},
        {"<Control>plus|<Control>equal|<Control>KP_Add", "go.zoom", -1},
        {"plus|equal|KP_Add", "go.gain", 1},
        {"minus|KP_Subtract", "go.gain", -1},
        {"Down", "go.channel", 1},
        {"Up", "go.channel", -1},
        {"<Control>Right", "go.segment", 1},
        {"<Control>Left", "go.segment", -1},
        {"f", "go.finding", 1},
        {"<Shift>f", "go.finding", -1},
    };
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(group), actions, G_N_ELEMENTS(actions), document);
    gtk_widget_insert_action_group(widget, "go", G_ACTION_GROUP(group));

    GtkEventController *controller = gtk_shortcut_controller_new();
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(controller),
            gtk_shortcut_new_with_arguments(gtk_shortcut_trigger_parse_string(keys[i].trigger),
                                            gtk_named_action_new(keys[i].action), "d",
                                            keys[i].amount));
    gtk_widget_add_controller(widget, controller);
}
