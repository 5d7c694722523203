/* The names of the explanation methods, and checks on their settings. */
#include "tl-method.h"

#include "tl-rules.h"

static const struct {
    const char *name, *title;
} METHODS[TL_N_METHODS] = {
    [TL_METHOD_GRADCAM] = {"gradcam", N_("Grad-CAM")},
    [TL_METHOD_HIRESCAM] = {"hirescam", N_("HiResCAM")},
    [TL_METHOD_LRP] = {"lrp", N_("LRP")},
    [TL_METHOD_LRP_EPSILON] = {"lrp-epsilon", N_("LRP epsilon")},
    [TL_METHOD_INTEGRATED_GRADIENTS] = {"integrated-gradients", N_("Integrated gradients")},
    [TL_METHOD_OCCLUSION] = {"occlusion", N_("Occlusion")},
};

static bool is_cam(TlMethodKind kind)
{
    return kind == TL_METHOD_GRADCAM || kind == TL_METHOD_HIRESCAM;
}

static bool find_kind(const char *name, TlMethodKind *kind, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (*kind = 0; *kind < TL_N_METHODS; (*kind)++) {
        if (g_str_equal(name, METHODS[*kind].name))
            return true;
        g_string_append_printf(known, "%s%s", *kind > 0 ? ", " : "", METHODS[*kind].name);
    }
    return tl_fail(error, TL_ERROR_USAGE, _("unknown explanation method “%s” (known: %s)"), name,
                   known->str);
}

static bool set_text(char *field, size_t size, const char *text, GError **error)
{
    return text == NULL || g_strlcpy(field, text, size) < size ||
           tl_fail(error, TL_ERROR_USAGE, _("“%s” is longer than %zu bytes"), text, size - 1);
}

bool tl_method_init(TlMethod *method, const char *name, const char *layer, const char *rules,
                    GError **error)
{
    TlMethod made = {0};
    if (!find_kind(name, &made.kind, error) ||
        !set_text(made.layer, sizeof made.layer, layer, error) ||
        !set_text(made.rules, sizeof made.rules, rules, error))
        return false;
    if (made.layer[0] != '\0' && !is_cam(made.kind))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("a layer can be chosen only for gradcam and hirescam"));
    if (made.rules[0] != '\0' && made.kind != TL_METHOD_LRP)
        return tl_fail(error, TL_ERROR_USAGE, _("rules can be chosen only for lrp"));
    if (!tl_rules_check(made.rules, error))
        return false;
    *method = made;
    return true;
}

static const char *rules_or_default(const TlMethod *method)
{
    return method->rules[0] != '\0' ? method->rules : tl_method_rule_names()[0];
}

bool tl_method_equal(const TlMethod *a, const TlMethod *b)
{
    return a->kind == b->kind && (!is_cam(a->kind) || g_str_equal(a->layer, b->layer)) &&
           (a->kind != TL_METHOD_LRP || g_str_equal(rules_or_default(a), rules_or_default(b)));
}

const char *tl_method_name(TlMethodKind kind)
{
    return METHODS[kind].name;
}

const char *tl_method_title(TlMethodKind kind)
{
    return _(METHODS[kind].title);
}

bool tl_method_is_signed(TlMethodKind kind)
{
    return !is_cam(kind);
}
