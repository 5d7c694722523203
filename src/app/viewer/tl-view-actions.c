/* Each action changes the selection, and takes its state back from there. */
#include "tl-view-actions.h"

#include "tl-bindings.h"
#include "tl-montage-dialog.h"
#include "tl-prompts.h"
#include "tl-screen.h"
#include "tl-spectrum-dialog.h"
#include "tl-time-prompt.h"

#define ECG_MM_PER_S 25

G_DECLARE_FINAL_TYPE(TlViewActions, tl_view_actions, TL, VIEW_ACTIONS, GSimpleActionGroup)

struct _TlViewActions {
    GSimpleActionGroup parent_instance;
    GtkWidget *widget; /* it owns the group */
    TlDocument *document;
    TlSelection *selection;
    TlPreferences *preferences;
};

G_DEFINE_FINAL_TYPE(TlViewActions, tl_view_actions, G_TYPE_SIMPLE_ACTION_GROUP)

static const char *const tool_names[] = {"move", "mark", "calipers"};
static const char *const amounts[] = {"high-pass", "low-pass", "notch", "sensitivity", "speed"};

static const TlChannel *selected_channel(TlViewActions *self)
{
    return &tl_document_get_recording(self->document)
                ->channels[tl_selection_get_focus(self->selection)->channel];
}

static GtkWindow *window_of(TlViewActions *self)
{
    return GTK_WINDOW(gtk_widget_get_root(self->widget));
}

/* The member of `display` behind one of `amounts`. */
static double *find_amount(TlViewActions *self, TlDisplay *display, const char *name)
{
    double *const members[] = {
        &display->filters.high_pass_hz, &display->filters.low_pass_hz, &display->filters.notch_hz,
        &display->uv_per_mm[selected_channel(self)->kind], &display->mm_per_s};
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(amounts) && !g_str_equal(amounts[i], name))
        i++;
    return members[i];
}

static void change_display(GSimpleAction *action, GVariant *value, void *user_data)
{
    TlViewActions *self = user_data;
    const char *name = g_action_get_name(G_ACTION(action));
    TlDisplay display = *tl_selection_get_display(self->selection);
    if (g_str_equal(name, "negative-up"))
        display.negative_up = g_variant_get_boolean(value);
    else if (g_str_equal(name, "clock-time"))
        display.clock_time = g_variant_get_boolean(value);
    else if (g_str_equal(name, "picture"))
        display.picture = (TlPictureKind)CLAMP(g_variant_get_int32(value), 0, TL_PICTURE_STFT);
    else
        *find_amount(self, &display, name) = g_variant_get_double(value);
    if (g_str_equal(name, "sensitivity"))
        display.gain_steps[selected_channel(self)->kind] = 0;
    tl_selection_set_display(self->selection, &display, 0);
}

static void change_page(GSimpleAction *action, GVariant *value, void *user_data)
{
    TlViewActions *self = user_data;
    tl_selection_set_page_s(self->selection, g_variant_get_double(value),
                            tl_selection_get_focus(self->selection)->time_s);
}

static void change_tool(GSimpleAction *action, GVariant *value, void *self)
{
    for (size_t i = 0; i < G_N_ELEMENTS(tool_names); i++)
        if (g_str_equal(g_variant_get_string(value, NULL), tool_names[i]))
            tl_selection_set_tool(TL_VIEW_ACTIONS(self)->selection, (TlTool)i);
}

static void change_montage(GSimpleAction *action, GVariant *value, void *user_data)
{
    TlViewActions *self = user_data;
    TlMontageSetup *setup = tl_selection_get_setup(self->selection);
    const char *target = g_variant_get_string(value, NULL);
    g_autoptr(TlSavedMontage) saved =
        g_str_has_prefix(target, TL_SAVED_TARGET)
            ? tl_preferences_find_montage(self->preferences, target + strlen(TL_SAVED_TARGET))
            : NULL;
    if (saved != NULL)
        tl_montage_setup_use(setup, saved);
    for (TlMontageKind kind = 0; kind < TL_MONTAGE_SAVED; kind++)
        if (g_str_equal(target, tl_montage_kind_name(kind)))
            setup->kind = kind;
    tl_selection_apply_setup(self->selection);
}

/* The next built-in one that fits. */
static void cycle_montage(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlViewActions *self = user_data;
    TlMontageSetup *setup = tl_selection_get_setup(self->selection);
    TlMontageKind kind = tl_selection_get_montage(self->selection)->kind;
    do
        kind = kind + 1 < TL_MONTAGE_SAVED ? kind + 1 : TL_MONTAGE_RECORDED;
    while (!tl_montage_fits(tl_document_get_recording(self->document), setup, kind, NULL));
    setup->kind = kind;
    tl_selection_apply_setup(self->selection);
}

static void edit_montage(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlViewActions *self = user_data;
    g_autoptr(TlSavedMontage) start =
        g_str_equal(g_action_get_name(G_ACTION(action)), "edit-montage")
            ? tl_saved_montage_copy(tl_selection_get_setup(self->selection)->saved)
            : tl_montage_to_saved(tl_selection_get_montage(self->selection),
                                  tl_document_get_recording(self->document));
    gtk_window_present(
        tl_montage_dialog_new(window_of(self), self->document, self->preferences, start));
}

static void toggle_hidden(GSimpleAction *action, GVariant *key, void *user_data)
{
    TlViewActions *self = user_data;
    const GArray *shown = tl_selection_get_montage(self->selection)->shown;
    tl_keys_toggle(tl_selection_get_setup(self->selection)->hidden,
                   key != NULL
                       ? g_variant_get_int64(key)
                       : g_array_index(shown, TlTrace, tl_selection_get_row(self->selection)).key);
    tl_selection_apply_setup(self->selection);
}

static void toggle_bad(GSimpleAction *action, GVariant *channel, void *user_data)
{
    TlViewActions *self = user_data;
    const int32_t index = g_variant_get_int32(channel);
    tl_keys_toggle(tl_selection_get_setup(self->selection)->bad,
                   index >= 0 ? index : tl_selection_get_focus(self->selection)->channel);
    tl_selection_apply_setup(self->selection);
}

static void move_trace(GSimpleAction *action, GVariant *step, void *user_data)
{
    TlViewActions *self = user_data;
    const int64_t row = tl_selection_get_row(self->selection);
    tl_selection_move_row(self->selection, (size_t)row, row + g_variant_get_int32(step));
}

static void reset_traces(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlViewActions *self = user_data;
    TlMontageSetup *setup = tl_selection_get_setup(self->selection);
    g_array_set_size(setup->hidden, 0);
    g_array_set_size(setup->orders[tl_selection_get_montage(self->selection)->kind], 0);
    tl_selection_apply_setup(self->selection);
}

static void clear_marking(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_selection_set_range(TL_VIEW_ACTIONS(self)->selection, NULL);
    tl_selection_set_calipers(TL_VIEW_ACTIONS(self)->selection, (TlCalipers){0});
}

static void show_spectrum(GSimpleAction *action, GVariant *parameter, void *self)
{
    gtk_window_present(tl_spectrum_dialog_new(window_of(self), TL_VIEW_ACTIONS(self)->document));
}

static void go_to_time(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_prompt_go_to_time(TL_VIEW_ACTIONS(self)->widget, TL_VIEW_ACTIONS(self)->document);
}

static void calibrate(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_screen_calibrate(TL_VIEW_ACTIONS(self)->widget, TL_VIEW_ACTIONS(self)->preferences);
}

static void keep_as_default(GSimpleAction *action, GVariant *parameter, void *user_data)
{
    TlViewActions *self = user_data;
    g_autoptr(GError) error = NULL;
    if (tl_preferences_set_display(self->preferences, tl_selection_get_display(self->selection),
                                   tl_selection_get_page_s(self->selection), &error))
        tl_prompt_toast(self->widget, _("New recordings will open with these filters and scales"));
    else
        tl_prompt_message(self->widget, _("Cannot Save the Display Settings"), error->message);
}

static void set_state(TlViewActions *self, const char *name, GVariant *state)
{
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name)),
                              state);
}

static void update(TlViewActions *self)
{
    TlDisplay display = tl_document_get_scene(self->document, 0).display;
    const TlMontage *montage = tl_selection_get_montage(self->selection);
    const bool saved = montage->kind == TL_MONTAGE_SAVED;
    const bool on_row = tl_selection_get_row(self->selection) >= 0;
    if (!tl_display_is_calibrated(&display, selected_channel(self)))
        *find_amount(self, &display, "sensitivity") = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(amounts); i++)
        set_state(self, amounts[i], g_variant_new_double(*find_amount(self, &display, amounts[i])));
    set_state(
        self, "page",
        g_variant_new_double(display.mm_per_s > 0 ? 0 : tl_selection_get_page_s(self->selection)));
    set_state(self, "negative-up", g_variant_new_boolean(display.negative_up));
    set_state(self, "clock-time", g_variant_new_boolean(display.clock_time));
    set_state(self, "picture", g_variant_new_int32((int32_t)display.picture));
    set_state(self, "tool",
              g_variant_new_string(tool_names[tl_selection_get_tool(self->selection)]));
    set_state(self, "montage",
              saved ? g_variant_new_printf(TL_SAVED_TARGET "%s", montage->title)
                    : g_variant_new_string(tl_montage_kind_name(montage->kind)));
    tl_actions_enable(self, "clock-time", tl_document_get_recording(self->document)->start != NULL);
    tl_actions_enable(self, "edit-montage", saved);
    tl_actions_enable(self, "hide", on_row && montage->shown->len > 1);
    tl_actions_enable(self, "move", on_row);
}

static void measure_screen(TlViewActions *self)
{
    tl_selection_set_screen(self->selection, tl_screen_px_per_mm(self->widget, self->preferences),
                            tl_selection_get_width_px(self->selection));
}

static void realized(TlViewActions *self)
{
    g_signal_connect_object(gtk_native_get_surface(gtk_widget_get_native(self->widget)),
                            "enter-monitor", G_CALLBACK(measure_screen), self, G_CONNECT_SWAPPED);
    measure_screen(self);
}

static void tl_view_actions_finalize(GObject *object)
{
    g_object_unref(TL_VIEW_ACTIONS(object)->preferences);
    G_OBJECT_CLASS(tl_view_actions_parent_class)->finalize(object);
}

static void tl_view_actions_class_init(TlViewActionsClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_view_actions_finalize;
}

static void tl_view_actions_init(TlViewActions *self)
{
    static const GActionEntry actions[] = {
        {"high-pass", NULL, "d", "0.0", change_display},
        {"low-pass", NULL, "d", "0.0", change_display},
        {"notch", NULL, "d", "0.0", change_display},
        {"sensitivity", NULL, "d", "0.0", change_display},
        {"speed", NULL, "d", "0.0", change_display},
        {"negative-up", NULL, NULL, "false", change_display},
        {"clock-time", NULL, NULL, "false", change_display},
        {"picture", NULL, "i", "0", change_display},
        {"page", NULL, "d", "0.0", change_page},
        {"tool", NULL, "s", "''", change_tool},
        {"montage", NULL, "s", "''", change_montage},
        {"next-montage", cycle_montage},
        {"new-montage", edit_montage},
        {"edit-montage", edit_montage},
        {"hide", toggle_hidden},
        {"show", toggle_hidden, "x"},
        {"bad", toggle_bad, "i"},
        {"move", move_trace, "i"},
        {"reset-traces", reset_traces},
        {"clear", clear_marking},
        {"spectrum", show_spectrum},
        {"go-to-time", go_to_time},
        {"calibrate", calibrate},
        {"keep-as-default", keep_as_default},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

void tl_view_actions_attach(GtkWidget *widget, TlDocument *document, TlPreferences *preferences)
{
    static const TlBinding keys[] = {
        {"m", "view.next-montage"},    {"h", "view.hide"},
        {"b", "view.bad(-1)"},         {"<Alt>Up", "view.move(-1)"},
        {"<Alt>Down", "view.move(1)"}, {"1", "view.tool::move"},
        {"2", "view.tool::mark"},      {"3", "view.tool::calipers"},
        {"s", "view.spectrum"},        {"g|<Control>g", "view.go-to-time"},
    };
    g_autoptr(TlViewActions) self = g_object_new(tl_view_actions_get_type(), NULL);
    self->widget = widget;
    self->document = document;
    self->selection = tl_document_get_selection(document);
    self->preferences = g_object_ref(preferences);
    double page_s;
    TlDisplay usual = tl_preferences_get_display(preferences, &page_s);
    tl_display_avoid_extremes(&usual, tl_document_get_recording(document),
                              tl_document_get_scales(document));
    if (tl_document_get_recording(document)->channels[0].kind == TL_CHANNEL_ECG &&
        usual.mm_per_s == tl_display_usual().mm_per_s)
        usual.mm_per_s = ECG_MM_PER_S;
    tl_selection_set_display(self->selection, &usual, page_s);
    if (tl_preferences_get_problem(preferences) != NULL)
        tl_document_add_warning(document, tl_preferences_get_problem(preferences));

    tl_document_watch(document, TL_CHANGE_DISPLAY | TL_CHANGE_PLACE | TL_CHANGE_MARKS, self,
                      G_CALLBACK(update));
    g_signal_connect_object(widget, "realize", G_CALLBACK(realized), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(preferences, "changed", G_CALLBACK(measure_screen), self,
                            G_CONNECT_SWAPPED);
    gtk_widget_insert_action_group(widget, "view", G_ACTION_GROUP(self));
    tl_bindings_attach(widget, keys, G_N_ELEMENTS(keys));
}
