/* Writes and reads the view state's JSON. */
#include "tl-view-state.h"

#include <float.h>

#define VERSION 1

static const char *const comparison_names[] = {"nothing", "methods", "classes"};
static const char *const method_keys[] = {"method", "other_method"};
static const char *const class_keys[] = {"class", "other_class"};

JsonObject *tl_view_state_save(TlSelection *selection)
{
    const TlFocus *focus = tl_selection_get_focus(selection);
    const TlChoice *choice = tl_selection_get_choice(selection);
    JsonObject *state = json_object_new();
    json_object_set_int_member(state, "version", VERSION);
    tl_json_set_number(state, "from_s", focus->from_s);
    tl_json_set_number(state, "page_s", tl_selection_get_page_s(selection));
    tl_json_set_number(state, "time_s", focus->time_s);
    json_object_set_int_member(state, "channel", focus->channel);
    json_object_set_int_member(state, "partner", focus->partner);
    json_object_set_int_member(state, "band", focus->band);
    tl_json_set_number(state, "mark_from_s", focus->mark_from_s);
    tl_json_set_number(state, "mark_to_s", focus->mark_to_s);
    json_object_set_int_member(state, "first_channel", (int64_t)focus->first_channel);
    json_object_set_int_member(state, "row", (int64_t)focus->row);
    json_object_set_int_member(state, "feature", (int64_t)focus->feature);
    tl_json_set_number(state, "opacity", focus->opacity);
    json_object_set_boolean_member(state, "whole_recording", focus->whole_recording);
    tl_json_set_string(state, "compare", comparison_names[choice->comparison]);
    for (size_t side = 0; side < 2; side++) {
        tl_json_set_string(state, method_keys[side], tl_method_name(choice->kinds[side]));
        json_object_set_int_member(state, class_keys[side], choice->classes[side]);
    }
    tl_json_set_string(state, "layer", choice->settings.layer);
    tl_json_set_string(state, "rules", choice->settings.rules);
    json_object_set_boolean_member(state, "notes_shown", tl_selection_get_notes_shown(selection));
    tl_display_write(tl_selection_get_display(selection), tl_json_add_object(state, "display"));
    tl_montage_setup_write(tl_selection_get_setup(selection), tl_json_add_object(state, "montage"));
    return state;
}

static void read_number(JsonObject *state, const char *key, double *value)
{
    *value = tl_json_get_number(state, key, *value, 0, FLT_MAX, NULL);
}

static int32_t read_index(JsonObject *state, const char *key, int32_t fallback, int32_t max)
{
    return (int32_t)tl_json_get_integer(state, key, fallback, -1, max, NULL);
}

static void restore_focus(TlSelection *selection, JsonObject *state)
{
    TlFocus focus = *tl_selection_get_focus(selection);
    read_number(state, "from_s", &focus.from_s);
    read_number(state, "time_s", &focus.time_s);
    focus.channel = read_index(state, "channel", focus.channel, INT32_MAX);
    focus.partner = read_index(state, "partner", focus.partner, INT32_MAX);
    focus.band = read_index(state, "band", focus.band, TL_N_BANDS - 1);
    read_number(state, "mark_from_s", &focus.mark_from_s);
    read_number(state, "mark_to_s", &focus.mark_to_s);
    focus.first_channel =
        (size_t)tl_json_get_integer(state, "first_channel", 0, 0, INT32_MAX, NULL);
    focus.row = (size_t)tl_json_get_integer(state, "row", 0, 0, INT32_MAX, NULL);
    focus.feature = (size_t)tl_json_get_integer(state, "feature", 0, 0, INT32_MAX, NULL);
    read_number(state, "opacity", &focus.opacity);
    focus.whole_recording = tl_json_get_boolean(state, "whole_recording", false, NULL);
    tl_selection_set_focus(selection, &focus);
}

static void restore_display(TlSelection *selection, JsonObject *state)
{
    TlDisplay display = *tl_selection_get_display(selection);
    tl_display_read(&display, tl_json_get_object(state, "display", NULL));
    tl_selection_set_display(selection, &display,
                             tl_json_get_number(state, "page_s", 0, 0, FLT_MAX, NULL));
    tl_montage_setup_read(tl_selection_get_setup(selection),
                          tl_json_get_object(state, "montage", NULL));
    tl_selection_apply_setup(selection);
}

static void restore_choice(TlSelection *selection, JsonObject *state)
{
    TlChoice choice = *tl_selection_get_choice(selection);
    for (size_t i = 0; i < G_N_ELEMENTS(comparison_names); i++)
        if (g_str_equal(tl_json_get_string(state, "compare", "", NULL), comparison_names[i]))
            choice.comparison = (TlComparison)i;
    for (size_t side = 0; side < 2; side++) {
        TlMethod method;
        if (tl_method_init(&method, tl_json_get_string(state, method_keys[side], "", NULL), NULL,
                           NULL, NULL))
            choice.kinds[side] = method.kind;
        choice.classes[side] = read_index(state, class_keys[side], -1, TL_MAX_CLASSES - 1);
    }
    g_strlcpy(choice.settings.layer, tl_json_get_string(state, "layer", "", NULL),
              sizeof choice.settings.layer);
    g_strlcpy(choice.settings.rules, tl_json_get_string(state, "rules", "", NULL),
              sizeof choice.settings.rules);
    tl_selection_set_choice(selection, &choice);
}

void tl_view_state_restore(TlSelection *selection, JsonObject *state, bool keep_place)
{
    if (tl_json_get_integer(state, "version", 0, VERSION, VERSION, NULL) != VERSION)
        return;
    restore_display(selection, state);
    if (!keep_place)
        restore_focus(selection, state);
    restore_choice(selection, state);
    tl_selection_set_notes_shown(selection, tl_json_get_boolean(state, "notes_shown", false, NULL));
}
