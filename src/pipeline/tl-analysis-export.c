/* Writes results for other programs. Keys and columns are never translated. */
#include "tl-analysis-export.h"

#include "tl-card.h"
#include "tl-csv.h"
#include "tl-output-file.h"
#include "tl-summary.h"

#define MAX_PAIRS 20

typedef struct {
    size_t first;
    size_t second;
    double relevance;
} Pair;

static void add_segments(JsonObject *json, const TlAnalysis *analysis)
{
    const TlSegmentPlan *plan = analysis->plan;
    JsonArray *segments = tl_json_add_array(json, "segments");
    for (size_t i = 0; i < plan->n_segments; i++) {
        double probabilities[TL_MAX_CLASSES];
        if (!tl_analysis_probabilities(analysis, i, probabilities))
            continue;
        JsonObject *segment = tl_json_append_object(segments);
        tl_json_set_number(segment, "start_s", plan->segments[i].start_s);
        tl_json_set_number(segment, "end_s", plan->segments[i].end_s);
        tl_json_set_numbers(segment, "probabilities", probabilities, analysis->model->n_classes);
    }
    json_object_set_array_member(json, "left_out", tl_left_out_to_json(plan));
}

static void add_votes(JsonObject *json, const TlResult *result, size_t n_classes)
{
    JsonArray *votes = tl_json_add_array(json, "votes");
    for (size_t k = 0; k < n_classes; k++)
        json_array_add_int_element(votes, (int64_t)result->votes[k]);
}

static void add_blocks(JsonObject *json, const TlAnalysis *analysis)
{
    const TlModelInfo *model = analysis->model;
    const size_t size = model->recipe->vote_segments;
    JsonArray *blocks = tl_json_add_array(json, "blocks");
    for (size_t first = 0; first + size <= analysis->plan->n_segments; first += size) {
        const TlResult result = tl_analysis_result_over(analysis, first, size);
        JsonObject *block = tl_json_append_object(blocks);
        tl_json_set_number(block, "start_s", analysis->plan->segments[first].start_s);
        tl_json_set_number(block, "end_s", analysis->plan->segments[first + size - 1].end_s);
        tl_json_set_string(
            block, "label",
            model->classes[tl_vote(result.votes, result.probabilities, model->n_classes)]);
        add_votes(block, &result, model->n_classes);
    }
}

static void add_channel_names(JsonObject *json, const TlRecipe *recipe, int64_t first,
                              int64_t second)
{
    const char *const names[] = {
        first >= 0 ? recipe->channels[first] : NULL,
        second >= 0 ? recipe->channels[second] : NULL,
        NULL,
    };
    tl_json_set_strings(json, "channels", names);
}

static int compare_pairs(const void *a, const void *b)
{
    const double x = ((const Pair *)a)->relevance;
    const double y = ((const Pair *)b)->relevance;
    return (x < y) - (x > y);
}

static void add_pairs(JsonArray *list, const TlSummary *summary, const TlRecipe *recipe)
{
    const size_t n = recipe->n_channels;
    g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(Pair));
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++) {
            const Pair pair = {i, j, summary->pairs[i * n + j]};
            g_array_append_val(pairs, pair);
        }
    g_array_sort(pairs, compare_pairs);
    for (size_t i = 0; i < MIN(pairs->len, MAX_PAIRS); i++) {
        const Pair *pair = &g_array_index(pairs, Pair, i);
        JsonObject *item = tl_json_append_object(list);
        add_channel_names(item, recipe, (int64_t)pair->first, (int64_t)pair->second);
        tl_json_set_number(item, "relevance", pair->relevance);
    }
}

static void add_explanation(JsonObject *json, const TlAnalysis *analysis,
                            const TlExplanation *explanation)
{
    JsonArray *channels = tl_json_add_array(json, "channels");
    JsonArray *pairs = tl_json_add_array(json, "pairs");
    JsonArray *findings = tl_json_add_array(json, "findings");
    if (explanation == NULL)
        return;
    const TlRecipe *recipe = analysis->model->recipe;
    g_autoptr(TlSummary) summary = tl_summary_new(analysis, explanation);
    if (summary->resolves & TL_RESOLVES_CHANNELS) {
        for (size_t i = 0; i < recipe->n_channels; i++) {
            JsonObject *channel = tl_json_append_object(channels);
            tl_json_set_string(channel, "label", recipe->channels[i]);
            tl_json_set_number(channel, "relevance", summary->channels[i]);
        }
        if (summary->pairs != NULL)
            add_pairs(pairs, summary, recipe);
    }
    for (size_t i = 0; i < summary->n_findings; i++) {
        const TlFinding *finding = &summary->findings[i];
        JsonObject *item = tl_json_append_object(findings);
        add_channel_names(item, recipe, finding->channel, finding->partner);
        tl_json_set_string(item, "band", tl_band_name(finding->band));
        tl_json_set_number(item, "start_s", finding->start_s);
        tl_json_set_number(item, "end_s", finding->end_s);
        json_object_set_int_member(item, "segment", (int64_t)finding->segment);
        tl_json_set_number(item, "relevance", finding->relevance);
    }

    JsonObject *about = tl_json_add_object(json, "explanation");
    tl_json_set_string(about, "method", tl_method_name(explanation->method.kind));
    tl_json_set_string(about, "class", analysis->model->classes[explanation->class_index]);
    tl_json_set_number(about, "absorbed_share", summary->absorbed_share);
    JsonObject *resolves = tl_json_add_object(about, "resolves");
    json_object_set_boolean_member(resolves, "channels",
                                   !!(summary->resolves & TL_RESOLVES_CHANNELS));
    json_object_set_boolean_member(resolves, "bands", !!(summary->resolves & TL_RESOLVES_BANDS));
    json_object_set_boolean_member(resolves, "time", !!(summary->resolves & TL_RESOLVES_TIME));
}

JsonObject *tl_analysis_to_json(const TlAnalysis *analysis, const TlExplanation *explanation,
                                const TlRecording *recording)
{
    const TlModelInfo *model = analysis->model;
    const TlResult result = tl_analysis_result(analysis);
    JsonObject *json = json_object_new();
    tl_json_set_string(json, "model", model->name);
    tl_json_set_string(json, "model_hash", model->hash);
    tl_json_set_strings(json, "classes", (const char *const *)model->classes);
    tl_json_set_string(json, "label", model->classes[result.class_index]);
    json_object_set_boolean_member(json, "inconclusive", result.inconclusive);
    json_object_set_boolean_member(json, "unfamiliar", analysis->plan->unfamiliar);
    tl_json_set_numbers(json, "probabilities", result.probabilities, model->n_classes);
    add_votes(json, &result, model->n_classes);
    add_segments(json, analysis);
    if (model->recipe->vote_segments > 0)
        add_blocks(json, analysis);
    add_explanation(json, analysis, explanation);
    json_object_set_object_member(json, "evidence", tl_card_evidence_json(model));

    JsonArray *warnings = tl_json_add_array(json, "warnings");
    if (analysis->plan->unfamiliar)
        json_array_add_string_element(warnings, tl_unfamiliar_warning());
    for (size_t i = 0; i < analysis->plan->english_warnings->len; i++)
        json_array_add_string_element(warnings, analysis->plan->english_warnings->pdata[i]);
    for (size_t i = 0; recording != NULL && recording->warnings[i] != NULL; i++)
        json_array_add_string_element(warnings, recording->warnings[i]);
    return json;
}

static void append_number(GString *line, double value)
{
    tl_csv_append_number(g_string_append_c(line, ','), value);
}

/* A method that cannot name a channel gets one row for them all, and no figure for a band that it
 * cannot name. */
static void append_rows(GString *text, const TlAnalysis *analysis, const TlExplanation *explanation,
                        size_t segment)
{
    const TlRecipe *recipe = analysis->model->recipe;
    const TlAttribution *part = tl_explanation_get(explanation, segment);
    const size_t run = part->resolves & TL_RESOLVES_CHANNELS ? 1 : recipe->n_channels;
    const bool by_band = part->bands != NULL && (part->resolves & TL_RESOLVES_BANDS);
    for (size_t first = 0; first < recipe->n_channels; first += run) {
        double sums[1 + TL_N_BANDS] = {0};
        for (size_t channel = first; channel < first + run; channel++) {
            sums[0] += part->channels[channel];
            for (size_t band = 0; band < TL_N_BANDS && by_band; band++)
                sums[1 + band] += part->bands[channel * TL_N_BANDS + band];
        }
        g_string_append_printf(text, "%s,", tl_method_name(explanation->method.kind));
        tl_csv_append_text(text, analysis->model->classes[explanation->class_index]);
        g_string_append_printf(text, ",%zu", segment);
        append_number(text, analysis->plan->segments[segment].start_s);
        append_number(text, analysis->plan->segments[segment].end_s);
        g_string_append_c(text, ',');
        tl_csv_append_text(text, run == 1 ? recipe->channels[first] : "all");
        for (size_t i = 0; i < G_N_ELEMENTS(sums); i++)
            if (i == 0 || by_band)
                append_number(text, sums[i]);
            else
                g_string_append_c(text, ',');
        g_string_append_c(text, '\n');
    }
}

bool tl_explanation_write_csv(const TlAnalysis *analysis, const TlExplanation *explanation,
                              const char *path, GError **error)
{
    g_autoptr(GString) text = g_string_new("method,class,segment,start_s,end_s,channel,relevance");
    for (TlBand band = 0; band < TL_N_BANDS; band++)
        g_string_append_printf(text, ",%s", tl_band_name(band));
    g_string_append_c(text, '\n');
    for (size_t segment = 0; segment < explanation->n_segments; segment++)
        if (tl_explanation_get(explanation, segment) != NULL)
            append_rows(text, analysis, explanation, segment);
    return tl_write_file(path, text->str, text->len, error);
}
