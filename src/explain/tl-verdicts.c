/* The thresholds of the checks, their sentences, and their form as JSON. */
#include "tl-verdicts.h"

#include "tl-json.h"
#include "tl-ranks.h"

#include <math.h>

/* A map that knows nothing beats all 19 random orders on an input one time in 20. */
#define WINS_TO_PASS 0.95
#define WINS_NOT_TO_FAIL 0.75
#define RANDOM_SIMILARITY_TO_PASS 0.3
#define RANDOM_SIMILARITY_NOT_TO_FAIL 0.6
#define AGREEMENT_TO_PASS 0.5
#define AGREEMENT_NOT_TO_FAIL 0.2

/* Higher is better, and NaN fails. */
static TlVerdict grade(double figure, double to_pass, double not_to_fail)
{
    if (figure >= to_pass)
        return TL_VERDICT_PASSED;
    return figure >= not_to_fail ? TL_VERDICT_WEAK : TL_VERDICT_FAILED;
}

static char *describe_deletion(TlVerdict verdict, double wins)
{
    /* Rounded down, so that a figure just under a threshold does not read as meeting it. */
    const double percent = floor(100 * wins + 1e-9);
    if (verdict == TL_VERDICT_PASSED)
        return g_strdup_printf(
            _("Removing the highlighted parts lowered the score more than removing "
              "random parts in %.0f%% of trials, so the map points to what the "
              "network uses."),
            percent);
    if (verdict == TL_VERDICT_WEAK)
        return g_strdup_printf(
            _("Removing the highlighted parts lowered the score more than removing "
              "random parts in %.0f%% of trials, so the map is only a rough guide "
              "to what the network uses."),
            percent);
    return g_strdup_printf(_("Removing the highlighted parts lowered the score more than removing "
                             "random parts in only %.0f%% of trials, where guessing gives 50%%, so "
                             "the map is no reliable guide to what the network uses."),
                           percent);
}

static char *describe_randomisation(TlVerdict verdict, double similarity)
{
    if (isnan(similarity))
        return g_strdup(
            _("The map is the same everywhere, so it shows nothing that the network learned."));
    if (verdict == TL_VERDICT_PASSED)
        return g_strdup_printf(_("A network with random weights gives a different map (similarity "
                                 "%.2f), so this one depends on what was learned."),
                               similarity);
    if (verdict == TL_VERDICT_WEAK)
        return g_strdup_printf(
            _("A network with random weights gives a partly similar map (similarity "
              "%.2f), so some of this one reflects the input, not what was learned."),
            similarity);
    return g_strdup_printf(
        _("A network with random weights gives much the same map (similarity %.2f), "
          "so this one reflects the input more than what was learned."),
        similarity);
}

static char *describe_agreement(TlVerdict verdict, double median)
{
    if (isnan(median))
        return g_strdup(
            _("This map cannot be compared with other methods, because it or each of theirs "
              "is the same everywhere."));
    if (verdict == TL_VERDICT_PASSED)
        return g_strdup_printf(
            _("The other methods mostly highlight the same parts (median similarity %.2f)."),
            median);
    if (verdict == TL_VERDICT_WEAK)
        return g_strdup_printf(
            _("The other methods agree only in part (median similarity %.2f), so rely "
              "on what several of them show."),
            median);
    return g_strdup_printf(
        _("The other methods highlight different parts (median similarity %.2f), so "
          "do not rely on this map alone."),
        median);
}

/* The median keeps one close relative, as HiResCAM is of Grad-CAM, from carrying the verdict. */
static double median_agreement(const TlCheck *check)
{
    const double *similarity = check->agreement.similarity;
    size_t order[TL_N_METHODS], count = 0;
    for (size_t kind = 0; kind < TL_N_METHODS; kind++)
        if (!isnan(similarity[kind]))
            order[count++] = kind;
    if (count == 0)
        return NAN;
    tl_order_descending(similarity, order, count);
    return (similarity[order[(count - 1) / 2]] + similarity[order[count / 2]]) / 2;
}

void tl_check_judge(TlCheck *check)
{
    const double wins = check->deletion.wins, similarity = check->randomisation.similarity;
    const double median = median_agreement(check);
    check->deletion.verdict = grade(wins, WINS_TO_PASS, WINS_NOT_TO_FAIL);
    check->deletion.sentence = describe_deletion(check->deletion.verdict, wins);
    check->randomisation.verdict =
        grade(-similarity, -RANDOM_SIMILARITY_TO_PASS, -RANDOM_SIMILARITY_NOT_TO_FAIL);
    check->randomisation.sentence =
        describe_randomisation(check->randomisation.verdict, similarity);
    check->agreement.verdict = grade(median, AGREEMENT_TO_PASS, AGREEMENT_NOT_TO_FAIL);
    check->agreement.sentence = describe_agreement(check->agreement.verdict, median);
}

static JsonObject *add_part(JsonObject *root, const char *name, TlVerdict verdict,
                            const char *sentence)
{
    static const char *const words[] = {
        [TL_VERDICT_PASSED] = "passed", [TL_VERDICT_WEAK] = "weak", [TL_VERDICT_FAILED] = "failed"};
    JsonObject *part = tl_json_add_object(root, name);
    tl_json_set_string(part, "verdict", words[verdict]);
    tl_json_set_string(part, "sentence", sentence);
    return part;
}

JsonObject *tl_check_to_json(const TlCheck *check)
{
    JsonObject *root = json_object_new();
    json_object_set_int_member(root, "inputs", (gint64)check->n_inputs);

    JsonObject *part =
        add_part(root, "deletion", check->deletion.verdict, check->deletion.sentence);
    tl_json_set_number(part, "wins", check->deletion.wins);
    tl_json_set_numbers(part, "fraction", check->deletion.fraction, TL_DELETION_POINTS);
    tl_json_set_numbers(part, "by_relevance", check->deletion.by_relevance, TL_DELETION_POINTS);
    tl_json_set_numbers(part, "by_chance", check->deletion.by_chance, TL_DELETION_POINTS);

    part = add_part(root, "randomisation", check->randomisation.verdict,
                    check->randomisation.sentence);
    tl_json_set_number(part, "similarity", check->randomisation.similarity);

    part = add_part(root, "agreement", check->agreement.verdict, check->agreement.sentence);
    tl_json_set_number(part, "median", median_agreement(check));
    JsonObject *methods = tl_json_add_object(part, "similarity");
    for (TlMethodKind kind = 0; kind < TL_N_METHODS; kind++)
        if (!isnan(check->agreement.similarity[kind]))
            tl_json_set_number(methods, tl_method_name(kind), check->agreement.similarity[kind]);
    return root;
}
