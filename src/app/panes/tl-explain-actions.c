/* Translates between the actions' strings and the selection's TlChoice. */
#include "tl-explain-actions.h"

static bool parse_kind(const char *text, TlMethodKind *kind)
{
    TlMethod method;
    if (!tl_method_init(&method, text, NULL, NULL, NULL))
        return false;
    *kind = method.kind;
    return true;
}

static bool parse_class(const char *text, int32_t *class_index)
{
    gint64 value;
    if (!g_ascii_string_to_signed(text, 10, 0, TL_MAX_CLASSES - 1, &value, NULL))
        return false;
    *class_index = (int32_t)value;
    return true;
}

static void choose(GSimpleAction *action, GVariant *value, void *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    TlChoice choice = *tl_selection_get_choice(selection);
    const char *name = g_action_get_name(G_ACTION(action));
    const char *text = g_variant_get_string(value, NULL);
    if (g_str_equal(name, "method")) {
        parse_kind(text, &choice.kinds[0]);
    } else if (g_str_equal(name, "class")) {
        parse_class(text, &choice.classes[0]);
    } else if (g_str_equal(name, "layer")) {
        g_strlcpy(choice.settings.layer, text, sizeof choice.settings.layer);
    } else if (g_str_equal(name, "rules")) {
        g_strlcpy(choice.settings.rules, text, sizeof choice.settings.rules);
    } else if (parse_kind(text, &choice.kinds[1])) {
        choice.comparison = TL_COMPARE_METHODS;
    } else {
        choice.comparison =
            parse_class(text, &choice.classes[1]) ? TL_COMPARE_CLASSES : TL_COMPARE_NOTHING;
    }
    tl_selection_set_choice(selection, &choice);
}

GActionGroup *tl_explain_actions_new(TlDocument *document)
{
    static const GActionEntry actions[] = {
        {"method", NULL, "s", "''", choose},  {"layer", NULL, "s", "''", choose},
        {"rules", NULL, "s", "''", choose},   {"class", NULL, "s", "''", choose},
        {"compare", NULL, "s", "''", choose},
    };
    GSimpleActionGroup *group = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(group), actions, G_N_ELEMENTS(actions), document);
    return G_ACTION_GROUP(group);
}

static void set(GActionGroup *group, const char *name, const char *state, bool enabled)
{
    GSimpleAction *action = G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(group), name));
    g_simple_action_set_state(action, g_variant_new_string(state));
    g_simple_action_set_enabled(action, enabled);
}

void tl_explain_actions_update(GActionGroup *group, TlDocument *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    const TlChoice *choice = tl_selection_get_choice(selection);
    const bool analysed = tl_document_get_analysis(document) != NULL;
    bool shows_cam = false;
    bool shows_lrp = false;
    char classes[2][24] = {"", ""};
    for (size_t side = 0; analysed && side < 2; side++) {
        const TlMethodKind kind = tl_selection_get_method(selection, side).kind;
        shows_cam = shows_cam || kind == TL_METHOD_GRADCAM || kind == TL_METHOD_HIRESCAM;
        shows_lrp = shows_lrp || kind == TL_METHOD_LRP;
        g_snprintf(classes[side], sizeof classes[side], "%zu",
                   tl_document_get_class(document, side));
    }
    const char *compared[] = {[TL_COMPARE_NOTHING] = "",
                              [TL_COMPARE_METHODS] = tl_method_name(choice->kinds[1]),
                              [TL_COMPARE_CLASSES] = classes[1]};
    set(group, "method", tl_method_name(choice->kinds[0]), analysed);
    set(group, "layer", choice->settings.layer, shows_cam);
    set(group, "rules", choice->settings.rules, shows_lrp);
    set(group, "class", classes[0], analysed);
    set(group, "compare", compared[choice->comparison], analysed);
}
