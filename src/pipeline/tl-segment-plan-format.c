/* The stored form of a segment plan. */
#include "tl-segment-plan.h"

#define FORMAT "tracelight-plan"
#define VERSION 1
#define MAX_TIME_S 1e12

static void write_texts(JsonObject *json, const char *key, const GPtrArray *texts)
{
    JsonArray *list = tl_json_add_array(json, key);
    for (size_t i = 0; i < texts->len; i++)
        json_array_add_string_element(list, texts->pdata[i]);
}

static GPtrArray *read_texts(JsonObject *json, const char *key)
{
    GPtrArray *list = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) texts = tl_json_dup_strings(json, key, NULL);
    for (size_t i = 0; texts != NULL && texts[i] != NULL; i++)
        g_ptr_array_add(list, g_strdup(texts[i]));
    return list;
}

JsonObject *tl_segment_plan_to_json(const TlSegmentPlan *plan, const TlRecipe *recipe)
{
    JsonObject *json = tl_json_new_document(FORMAT, VERSION);
    JsonArray *channels = tl_json_add_array(json, "channels");
    for (size_t i = 0; i < recipe->n_sources; i++)
        json_array_add_int_element(channels, (int64_t)plan->channels[i]);
    JsonArray *starts = tl_json_add_array(json, "starts_s");
    JsonArray *ends = tl_json_add_array(json, "ends_s");
    for (size_t i = 0; i < plan->n_segments; i++) {
        json_array_add_double_element(starts, plan->segments[i].start_s);
        json_array_add_double_element(ends, plan->segments[i].end_s);
    }
    json_object_set_array_member(json, "left_out", tl_left_out_to_json(plan));
    json_object_set_boolean_member(json, "unfiltered", plan->unfiltered);
    json_object_set_boolean_member(json, "unfamiliar", plan->unfamiliar);
    write_texts(json, "warnings", plan->warnings);
    write_texts(json, "english_warnings", plan->english_warnings);
    if (plan->cleaning != NULL)
        tl_json_set_numbers(json, "cleaning", plan->cleaning,
                            recipe->n_sources * recipe->n_sources);
    if (plan->levels != NULL)
        tl_json_set_numbers(json, "levels", plan->levels, recipe->n_channels * recipe->n_levels);
    return json;
}

JsonArray *tl_left_out_to_json(const TlSegmentPlan *plan)
{
    JsonArray *list = json_array_new();
    for (size_t i = 0; i < plan->n_left_out; i++) {
        JsonObject *item = tl_json_append_object(list);
        tl_json_set_number(item, "start_s", plan->left_out[i].segment.start_s);
        tl_json_set_number(item, "end_s", plan->left_out[i].segment.end_s);
        tl_json_set_string(item, "reason", tl_left_out_name(plan->left_out[i].reason));
    }
    return list;
}

static bool read_segments(TlSegmentPlan *plan, JsonObject *json)
{
    size_t n_ends = 0;
    g_autofree double *starts = tl_json_dup_numbers(json, "starts_s", &plan->n_segments, NULL);
    g_autofree double *ends = tl_json_dup_numbers(json, "ends_s", &n_ends, NULL);
    if (plan->n_segments == 0 || plan->n_segments != n_ends)
        return false;
    plan->segments = g_new(TlSegment, n_ends);
    for (size_t i = 0; i < n_ends; i++) {
        plan->segments[i] = (TlSegment){starts[i], ends[i]};
        if (starts[i] < (i > 0 ? starts[i - 1] : 0) || ends[i] <= starts[i] || ends[i] > MAX_TIME_S)
            return false;
    }
    return true;
}

static bool read_left_out(TlSegmentPlan *plan, JsonObject *json)
{
    JsonArray *list = tl_json_get_array(json, "left_out", NULL);
    plan->n_left_out = tl_json_length(list);
    plan->left_out = g_new0(TlLeftOut, plan->n_left_out);
    for (size_t i = 0; i < plan->n_left_out; i++) {
        JsonObject *item = tl_json_object_at(list, i);
        TlLeftOut *left_out = &plan->left_out[i];
        left_out->segment.start_s = tl_json_get_number(item, "start_s", 0, 0, MAX_TIME_S, NULL);
        left_out->segment.end_s = tl_json_get_number(item, "end_s", 0, 0, MAX_TIME_S, NULL);
        while (strcmp(tl_left_out_name(left_out->reason),
                      tl_json_get_string(item, "reason", "", NULL)) != 0)
            if (++left_out->reason == TL_N_LEFT_OUT_REASONS)
                return false;
    }
    return true;
}

static bool read_channels(TlSegmentPlan *plan, JsonObject *json, const TlRecipe *recipe)
{
    size_t count = 0;
    g_autofree double *channels = tl_json_dup_numbers(json, "channels", &count, NULL);
    plan->channels = g_new(size_t, count);
    for (size_t i = 0; i < count; i++) {
        if (channels[i] < 0 || channels[i] > INT32_MAX)
            return false;
        plan->channels[i] = (size_t)channels[i];
    }
    return count == recipe->n_sources;
}

static bool read_measures(TlSegmentPlan *plan, JsonObject *json, const TlRecipe *recipe)
{
    size_t n_weights = 0;
    size_t n_levels = 0;
    plan->cleaning = tl_json_dup_numbers(json, "cleaning", &n_weights, NULL);
    plan->levels = tl_json_dup_numbers(json, "levels", &n_levels, NULL);
    return (n_weights == 0 || n_weights == recipe->n_sources * recipe->n_sources) &&
           n_levels == recipe->n_channels * recipe->n_levels;
}

TlSegmentPlan *tl_segment_plan_from_json(JsonObject *json, const TlRecipe *recipe, GError **error)
{
    if (!tl_json_check_document(json, FORMAT, VERSION, error))
        return NULL;
    g_autoptr(TlSegmentPlan) plan = g_new0(TlSegmentPlan, 1);
    if (!read_segments(plan, json) || !read_left_out(plan, json) ||
        !read_channels(plan, json, recipe) || !read_measures(plan, json, recipe))
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("a stored list of segments is damaged"));
    plan->unfiltered = tl_json_get_boolean(json, "unfiltered", false, NULL);
    plan->unfamiliar = tl_json_get_boolean(json, "unfamiliar", false, NULL);
    plan->warnings = read_texts(json, "warnings");
    /* A plan without them comes from a release that had no translations. */
    plan->english_warnings = read_texts(
        json, json_object_has_member(json, "english_warnings") ? "english_warnings" : "warnings");
    return g_steal_pointer(&plan);
}
