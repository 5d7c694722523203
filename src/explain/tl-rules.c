/* The LRP composites, and the syntax for choosing rules. */
#include "tl-rules.h"

#include "tl-graph.h"
#include "tl-method.h"

#include <math.h>

#define EPSILON TL_RULE_EPSILON
#define GAMMA TL_RULE_GAMMA
#define ALPHA_BETA TL_RULE_ALPHA_BETA
#define Z_PLUS TL_RULE_Z_PLUS
#define Z_BOX TL_RULE_Z_BOX
#define FLAT TL_RULE_FLAT
#define NO_OTHER (-1)

/* Name; the rules of convolutions and of dense layers; any other rule for the first layer; and the
 * rule that numbers after the name belong to. The default comes first. */
#define COMPOSITES(ROW)                                                                            \
    ROW("epsilon-plus", Z_PLUS, EPSILON, NO_OTHER, EPSILON)                                        \
    ROW("epsilon-gamma", GAMMA, EPSILON, NO_OTHER, GAMMA)                                          \
    ROW("epsilon-alpha2-beta1", ALPHA_BETA, EPSILON, NO_OTHER, EPSILON)                            \
    ROW("epsilon-plus-flat", Z_PLUS, EPSILON, FLAT, EPSILON)                                       \
    ROW("epsilon-alpha2-beta1-flat", ALPHA_BETA, EPSILON, FLAT, EPSILON)                           \
    ROW("epsilon-gamma-box", GAMMA, EPSILON, Z_BOX, Z_BOX)                                         \
    ROW("epsilon", EPSILON, EPSILON, NO_OTHER, EPSILON)                                            \
    ROW("gamma", GAMMA, GAMMA, NO_OTHER, GAMMA)                                                    \
    ROW("alpha-beta", ALPHA_BETA, ALPHA_BETA, NO_OTHER, ALPHA_BETA)                                \
    ROW("z-plus", Z_PLUS, Z_PLUS, NO_OTHER, Z_PLUS)                                                \
    ROW("z-box", Z_BOX, Z_BOX, NO_OTHER, Z_BOX)                                                    \
    ROW("flat", FLAT, FLAT, NO_OTHER, FLAT)
#define AS_NAME(name, ...) name,
#define AS_COMPOSITE(name, ...) {__VA_ARGS__},

typedef struct {
    TlRuleKind conv, dense;
    int32_t first;
    TlRuleKind tuned;
} Composite;

/* A composite with its numbers. */
typedef struct {
    const Composite *composite;
    TlRule tuned;
} Choice;

static const char *const NAMES[] = {COMPOSITES(AS_NAME) NULL};
static const Composite TABLE[] = {COMPOSITES(AS_COMPOSITE)};

const char *const *tl_method_rule_names(void)
{
    return NAMES;
}

/* Zennit's defaults. */
static TlRule usual_rule(TlRuleKind kind)
{
    return (TlRule){kind, .epsilon = 1e-6F, .gamma = 0.25F, .alpha = 2};
}

static float parse_number(const char *text)
{
    char *end;
    const double number = g_ascii_strtod(text, &end);
    return end != text && *end == '\0' && fabs(number) <= 1e30 ? (float)number : NAN;
}

static bool tune(TlRule *rule, char **numbers)
{
    const guint count = g_strv_length(numbers);
    if (count == 0)
        return true;
    const float first = parse_number(numbers[0]);
    if (rule->kind == Z_BOX) {
        rule->low = first;
        rule->high = count == 2 ? parse_number(numbers[1]) : NAN;
        return rule->low < rule->high;
    }
    rule->epsilon = rule->kind == EPSILON ? first : rule->epsilon;
    rule->gamma = rule->alpha = first;
    return count == 1 && ((rule->kind == EPSILON && first >= 1e-12F) ||
                          (rule->kind == GAMMA && first >= 0 && first <= 1e6F) ||
                          (rule->kind == ALPHA_BETA && first >= 1 && first <= 10));
}

static bool parse_choice(const char *text, Choice *choice, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", -1);
    for (size_t i = 0; parts[0] != NULL && NAMES[i] != NULL; i++) {
        if (!g_str_equal(parts[0], NAMES[i]))
            continue;
        *choice = (Choice){&TABLE[i], usual_rule(TABLE[i].tuned)};
        return tune(&choice->tuned, parts + 1) ||
               tl_fail(error, TL_ERROR_USAGE,
                       _("the numbers in “%s” do not fit the rule; examples are epsilon:0.01, "
                         "gamma:0.25, alpha-beta:2 and z-box:-1:1"),
                       text);
    }
    g_autofree char *known = g_strjoinv(", ", (char **)NAMES);
    return tl_fail(error, TL_ERROR_USAGE, _("unknown LRP rule “%s” (known: %s)"), text, known);
}

static bool takes_rule(const TlNode *node)
{
    return node->op == &tl_op_conv || node->op == &tl_op_dense;
}

/* A first layer is one with no other between it and the input. */
static void apply_composite(const TlNetwork *network, const Choice *choice, TlRule *rules)
{
    const Composite *composite = choice->composite;
    g_autofree bool *is_deep = g_new0(bool, tl_graph_n_values(network));
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 0; i < node->n_inputs; i++)
            is_deep[node->output] |= is_deep[node->inputs[i]];
        TlRuleKind kind = node->op == &tl_op_conv ? composite->conv : composite->dense;
        if (!is_deep[node->output] && composite->first != NO_OTHER)
            kind = (TlRuleKind)composite->first;
        if (!takes_rule(node))
            rules[n] = usual_rule(EPSILON);
        else
            rules[n] = kind == composite->tuned ? choice->tuned : usual_rule(kind);
        is_deep[node->output] |= takes_rule(node) || node->op->family == TL_FAMILY_RECURRENT;
    }
}

static bool apply_to_layer(const TlNetwork *network, const char *layer, const TlRule *rule,
                           TlRule *rules, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        if (!takes_rule(node))
            continue;
        if (g_str_equal(node->name, layer)) {
            rules[n] = *rule;
            return true;
        }
        g_string_append_printf(known, "%s%s", known->len > 0 ? ", " : "", node->name);
    }
    return tl_fail(error, TL_ERROR_MISMATCH, _("no layer “%s” takes an LRP rule (these do: %s)"),
                   layer, known->str);
}

/* With no network it only checks. */
static bool parse(const char *text, const TlNetwork *network, TlRule *rules, GError **error)
{
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    const bool names_composite = items[0] != NULL && strchr(items[0], '=') == NULL;
    Choice choice;
    if (!parse_choice(names_composite ? g_strstrip(items[0]) : NAMES[0], &choice, error))
        return false;
    if (network != NULL)
        apply_composite(network, &choice, rules);
    for (char **item = items + names_composite; *item != NULL; item++) {
        g_auto(GStrv) sides = g_strsplit(*item, "=", 2);
        const bool has_sides = g_strv_length(sides) == 2;
        if (has_sides && !parse_choice(g_strstrip(sides[1]), &choice, error))
            return false;
        if (!has_sides || choice.composite->conv != choice.composite->dense)
            return tl_fail(error, TL_ERROR_USAGE,
                           _("“%s” must be a layer, “=” and a single rule, as in conv1=flat"),
                           *item);
        if (network != NULL &&
            !apply_to_layer(network, g_strstrip(sides[0]), &choice.tuned, rules, error))
            return false;
    }
    return true;
}

bool tl_rules_check(const char *text, GError **error)
{
    return parse(text, NULL, NULL, error);
}

TlRule *tl_rules_assign(const TlNetwork *network, const char *text, GError **error)
{
    g_autofree TlRule *rules = g_new(TlRule, tl_graph_n_nodes(network) + 1);
    return parse(text, network, rules, error) ? g_steal_pointer(&rules) : NULL;
}
