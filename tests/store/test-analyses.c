/* Analyses come back as they went in: whole, partial, or around damaged rows. */
#include "tl-analysis-export.h"
#include "tl-random.h"
#include "tl-sample.h"
#include "tl-store-analysis.h"

typedef struct {
    const char *path;
    TlStore *store;
    TlRecording *recording;
    TlSession *session;
    TlModel *model;
    TlAnalysis *analysis;
    GPtrArray *warnings;
} Fixture;

static void set_up(Fixture *f, const void *unused)
{
    f->path = tl_test_scratch("s.db");
    f->store = tl_sample_store(f->path);
    f->recording = tl_sample_recording("a.edf", 1);
    f->session = tl_sample_attach(f->store, f->recording);
    f->model = tl_sample_model("m", "O1", 1);
    f->analysis = tl_sample_analysis(f->recording, f->model);
    f->warnings = g_ptr_array_new_with_free_func(g_free);
}

static void tear_down(Fixture *f, const void *unused)
{
    tl_store_free(f->store);
    tl_recording_unref(f->recording);
    tl_session_unref(f->session);
    tl_model_unref(f->model);
    tl_analysis_unref(f->analysis);
    g_ptr_array_unref(f->warnings);
}

static GPtrArray *load(Fixture *f)
{
    GPtrArray *analyses;
    g_ptr_array_set_size(f->warnings, 0);
    tl_assert_succeeds(analyses =
                           tl_store_load_analyses(f->store, f->session->id, f->warnings, &error));
    return analyses;
}

static void assert_same_heat(const TlHeat *a, const TlHeat *b)
{
    tl_assert_same_bytes(a, tl_heat_size_bytes(a), b, tl_heat_size_bytes(b));
}

static void assert_same_attribution(const TlAttribution *a, const TlAttribution *b, size_t n)
{
    g_assert_nonnull(b);
    g_assert_cmpuint(a->resolves, ==, b->resolves);
    assert_same_heat(a->input, b->input);
    assert_same_heat(a->trace, b->trace);
    assert_same_heat(a->spectral, b->spectral);
    tl_assert_same_bytes(a->channels, n * sizeof(float), b->channels, n * sizeof(float));
    tl_assert_same_bytes(a->pairs, n * n * sizeof(float), b->pairs, n * n * sizeof(float));
    tl_assert_same_bytes(a->clues, a->n_clues * sizeof(TlClue), b->clues,
                         b->n_clues * sizeof(TlClue));
    tl_assert_same_bytes(&a->absorbed, sizeof(float), &b->absorbed, sizeof(float));
}

static char *report(const TlAnalysis *analysis, const TlExplanation *explanation)
{
    g_autoptr(JsonObject) json = tl_analysis_to_json(analysis, explanation, NULL);
    return tl_json_to_string(json, false);
}

static void assert_same_analysis(const TlAnalysis *a, const TlAnalysis *b)
{
    const size_t n_segments = a->plan->n_segments;
    g_assert_cmpstr(a->model->hash, ==, b->model->hash);
    tl_assert_same_bytes(a->plan->segments, n_segments * sizeof(TlSegment), b->plan->segments,
                         b->plan->n_segments * sizeof(TlSegment));
    for (size_t s = 0; s < n_segments; s++)
        tl_assert_same_bytes(tl_analysis_logits(a, s), 2 * sizeof(float), tl_analysis_logits(b, s),
                             2 * sizeof(float));
    g_autoptr(GPtrArray) ours = tl_analysis_list_explanations(a);
    g_autoptr(GPtrArray) theirs = tl_analysis_list_explanations(b);
    g_assert_cmpuint(ours->len, ==, theirs->len);
    for (guint i = 0; i < ours->len; i++) {
        const TlExplanation *x = ours->pdata[i];
        const TlExplanation *y = theirs->pdata[i];
        g_assert_true(tl_method_equal(&x->method, &y->method) && x->class_index == y->class_index);
        for (size_t s = 0; s < n_segments; s++)
            assert_same_attribution(tl_explanation_get(x, s), tl_explanation_get(y, s),
                                    a->model->recipe->n_channels);
        g_autofree char *expected = report(a, x);
        g_autofree char *found = report(b, y);
        g_assert_cmpstr(found, ==, expected);
    }
}

static void assert_loads_whole(Fixture *f)
{
    g_autoptr(GPtrArray) analyses = load(f);
    g_assert_cmpuint(f->warnings->len, ==, 0);
    g_assert_cmpuint(analyses->len, ==, 1);
    assert_same_analysis(f->analysis, analyses->pdata[0]);
}

static void test_round_trip(Fixture *f, const void *unused)
{
    TlMethod method;
    tl_assert_succeeds(tl_method_init(&method, "lrp", NULL, "gamma:0.5", &error));
    TlExplanation *custom = tl_analysis_explanation(f->analysis, &method, 1);
    const TlRun run = {.explanations = &custom, .n_explanations = 1};
    tl_assert_succeeds(tl_analysis_run(f->analysis, f->recording, f->model, &run, &error));
    f->analysis->plan->unfamiliar = true;
    f->analysis->plan->segments[0].start_s = 1e-5 / 3;
    g_ptr_array_add(f->analysis->plan->warnings, g_strdup("a “warning”"));
    tl_sample_save(f->store, f->session, f->analysis);
    tl_sample_save(f->store, f->session, f->analysis);
    tl_store_free(f->store);
    f->store = tl_sample_store(f->path);
    assert_loads_whole(f);

    g_autoptr(TlSession) session = tl_sample_get(f->store, f->session->id);
    const TlResult result = tl_analysis_result(f->analysis);
    tl_assert_same_bytes(session->result.probabilities, sizeof result.probabilities,
                         result.probabilities, sizeof result.probabilities);
    g_assert_true(session->unfamiliar);
}

static void cancel_half_way(double fraction, const char *stage, void *cancellable)
{
    if (fraction >= 0.5)
        g_cancellable_cancel(cancellable);
}

static bool finish(Fixture *f, TlAnalysis *analysis, TlProgress progress)
{
    TlExplanation *explanations[2];
    explanations[0] = tl_sample_explanation(analysis, "lrp", 1);
    explanations[1] = tl_sample_explanation(analysis, "gradcam", 0);
    const TlRun run = {explanations, 2, .n_threads = 1, .progress = progress};
    return tl_analysis_run(analysis, f->recording, f->model, &run, NULL);
}

static void test_cancelled_run_goes_on(Fixture *f, const void *unused)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(TlAnalysis) partial = tl_sample_fixed_analysis(f->recording, f->model, 0, 0);
    g_assert_false(finish(f, partial, (TlProgress){cancel_half_way, cancellable, cancellable}));
    tl_sample_save(f->store, f->session, partial);
    g_autoptr(TlSession) session = tl_sample_get(f->store, f->session->id);
    g_auto(GStrv) caveats = tl_session_caveats(session);
    g_assert_cmpstr(caveats[0], ==, "Only 3 of 6 segments analyzed");

    g_autoptr(GPtrArray) analyses = load(f);
    g_assert_cmpuint(tl_analysis_result(analyses->pdata[0]).n_done, ==, 3);
    g_assert_true(finish(f, analyses->pdata[0], (TlProgress){0}));
    tl_sample_save(f->store, f->session, analyses->pdata[0]);
    tl_sample_save(f->store, f->session, partial);
    assert_loads_whole(f);
    g_autoptr(TlSession) finished = tl_sample_get(f->store, f->session->id);
    g_assert_cmpuint(finished->result.n_done, ==, 6);
}

static void assert_latest(Fixture *f, const char *model, const char *title)
{
    g_autoptr(GPtrArray) sessions = tl_store_list(f->store, NULL);
    g_autofree char *found = tl_session_result_title(sessions->pdata[0]);
    g_autoptr(JsonObject) json = tl_session_to_json(sessions->pdata[0]);
    g_autoptr(GPtrArray) analyses = load(f);
    g_assert_cmpstr(found, ==, title);
    g_assert_cmpstr(
        tl_json_get_string(tl_json_get_object(json, "result", NULL), "model", NULL, NULL), ==,
        model);
    g_assert_cmpuint(analyses->len, ==, 2);
    g_assert_cmpstr(((TlAnalysis *)analyses->pdata[0])->model->name, ==, model);
}

static void test_latest_of_several(Fixture *f, const void *unused)
{
    g_autoptr(TlModel) other = tl_sample_model("other", "O1", 2);
    g_autoptr(TlAnalysis) sure = tl_sample_fixed_analysis(f->recording, f->model, 3, 6);
    g_autoptr(TlAnalysis) unsure = tl_sample_fixed_analysis(f->recording, other, 0.01F, 6);
    tl_sample_save(f->store, f->session, sure);
    tl_sample_save(f->store, f->session, unsure);
    assert_latest(f, "other", "Inconclusive");
    tl_sample_save(f->store, f->session, sure);
    assert_latest(f, "m", "B-like pattern");
}

static void test_damaged_rows_are_told_and_mended(Fixture *f, const void *unused)
{
    static const char *const damages[] = {
        "UPDATE logits SET data = x'0000803f00000040' WHERE segment = 2",
        "UPDATE logits SET data = '' WHERE segment = 2",
        "UPDATE logits SET segment = -1 WHERE segment = 2",
        "UPDATE attributions SET data = substr(data, 1, 40) WHERE segment = 1",
        "UPDATE attributions SET segment = 'x' WHERE segment = 0",
        "UPDATE explanations SET class_index = 9",
        "UPDATE explanations SET method = 'tea leaves' WHERE method = 'lrp'",
        "UPDATE explanations SET rules = hex(zeroblob(900))",
        "UPDATE analyses SET plan = '{}'",
        "UPDATE analyses SET plan = x'7bff'",
        "UPDATE analyses SET plan = json_set(plan, '$.channels[0]', 1)",
        "UPDATE models SET info = substr(info, 1, 99)",
        "DELETE FROM models",
    };
    tl_sample_save(f->store, f->session, f->analysis);
    for (size_t i = 0; i < G_N_ELEMENTS(damages); i++) {
        g_test_message("%s", damages[i]);
        tl_sample_sql(f->path, damages[i]);
        g_ptr_array_unref(load(f));
        g_assert_cmpuint(f->warnings->len, ==, 1);
        tl_test_assert_contains(f->warnings->pdata[0], "damaged");
        tl_sample_save(f->store, f->session, f->analysis);
        assert_loads_whole(f);
    }
}

static void test_damaged_session_is_still_listed(Fixture *f, const void *unused)
{
    static const char *const damages[] = {
        "UPDATE analyses SET class_index = 64",
        "UPDATE analyses SET probabilities = x'ffffffffffffffffffffffffffffffff'",
        "UPDATE analyses SET probabilities = NULL",
        "UPDATE sessions SET view_state = '[1'",
        "UPDATE sessions SET view_state = NULL, settings = '{\"rate_hz\": \"fast\"}'",
        "UPDATE sessions SET name = x'ff00fe', used_us = 9e18, duration_s = 9e999, n_channels = -4",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(damages); i++) {
        tl_sample_save(f->store, f->session, f->analysis);
        tl_sample_sql(f->path, damages[i]);
        g_autoptr(TlSession) session = tl_sample_get(f->store, f->session->id);
        tl_test_assert_contains(session->damage, "damaged");
        g_assert_true(g_utf8_validate(session->name, -1, NULL));
        json_object_unref(tl_session_to_json(session));
    }
}

/* Whatever is hit, a logit that does come back is the one that was saved. */
static size_t count_sound_logits(const Fixture *f, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlStore) store = tl_store_open(path, &error);
    g_autoptr(GPtrArray) sessions = store != NULL ? tl_store_list(store, &error) : NULL;
    g_autoptr(GPtrArray) analyses =
        sessions != NULL ? tl_store_load_analyses(store, f->session->id, f->warnings, &error)
                         : NULL;
    if (analyses == NULL)
        tl_test_assert_contains(error->message, path);
    size_t count = 0;
    for (size_t s = 0; analyses != NULL && analyses->len > 0 && s < TL_SAMPLE_SECONDS; s++) {
        const float *logits = tl_analysis_logits(analyses->pdata[0], s);
        if (logits == NULL)
            continue;
        tl_assert_same_bytes(logits, 2 * sizeof(float), tl_analysis_logits(f->analysis, s),
                             2 * sizeof(float));
        count++;
    }
    return count;
}

static void test_changed_bytes(Fixture *f, const void *unused)
{
    tl_sample_save(f->store, f->session, f->analysis);
    g_autoptr(GBytes) sound = tl_sample_read_file(f->path);
    size_t size;
    const uint8_t *bytes = g_bytes_get_data(sound, &size);
    const size_t n_rounds = 400;
    size_t n_whole = 0;
    for (size_t round = 0; round < n_rounds; round++) {
        TlRandom random = tl_random_stream(1, round);
        g_autofree uint8_t *copy = g_memdup2(bytes, size);
        for (size_t n_hit = 0; n_hit < 3;) {
            uint8_t *byte = &copy[tl_random_below(&random, size)];
            /* Zeros are mostly free space. */
            if (*byte == 0)
                continue;
            *byte ^= (uint8_t)(1U << tl_random_below(&random, 8));
            n_hit++;
        }
        n_whole += count_sound_logits(f, tl_test_write("hit.db", copy, (gssize)size)) == 6;
    }
    g_assert_cmpuint(n_whole, >, 0);
    g_assert_cmpuint(n_whole, <, n_rounds);
}

/* Complete, with integrated gradients for class 1. */
static TlExplanation *explain_features(Fixture *f, TlAnalysis *analysis)
{
    TlExplanation *explanation = tl_sample_explanation(analysis, "integrated-gradients", 1);
    tl_assert_succeeds(
        tl_analysis_run(analysis, f->recording, f->model, &(TlRun){&explanation, 1}, &error));
    return explanation;
}

static TlExplanation *only_explanation(const GPtrArray *analyses)
{
    g_assert_cmpuint(analyses->len, ==, 1);
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(analyses->pdata[0]);
    g_assert_cmpuint(explanations->len, ==, 1);
    return explanations->pdata[0];
}

/* Their row has no mark of the start. */
static void test_maps_from_zero_stay_until_replaced(Fixture *f, const void *unused)
{
    tl_model_unref(f->model);
    tl_analysis_unref(f->analysis);
    f->model = tl_sample_feature_model();
    f->analysis = tl_sample_fixed_analysis(f->recording, f->model, 0, 0);
    const TlExplanation *made = explain_features(f, f->analysis);
    tl_sample_save(f->store, f->session, f->analysis);
    g_autoptr(GPtrArray) marked = load(f);
    g_assert_false(only_explanation(marked)->from_zero);
    g_assert_cmpstr(only_explanation(marked)->method.rules, ==, "");

    tl_sample_sql(f->path, "UPDATE explanations SET rules = ''");
    g_autoptr(GPtrArray) old = load(f);
    TlExplanation *from_zero = only_explanation(old);
    g_assert_true(from_zero->from_zero);
    g_assert_cmpuint(f->warnings->len, ==, 0);
    for (size_t s = 0; s < made->n_segments; s++)
        assert_same_heat(tl_explanation_get(made, s)->input,
                         tl_explanation_get(from_zero, s)->input);
    g_autoptr(GError) refusal = NULL;
    g_assert_false(
        tl_analysis_run(old->pdata[0], f->recording, f->model, &(TlRun){&from_zero, 1}, &refusal));
    tl_assert_failure(refusal, TL_ERROR_MISMATCH, "start from zero");
    tl_sample_save(f->store, f->session, old->pdata[0]);
    g_autoptr(GPtrArray) saved_again = load(f);
    g_assert_true(only_explanation(saved_again)->from_zero);

    /* A successor that is not complete comes first, and is not filled from them. */
    tl_sample_save(f->store, f->session, f->analysis);
    tl_sample_sql(f->path, "DELETE FROM attributions WHERE segment > 0 AND explanation_id ="
                           " (SELECT id FROM explanations WHERE rules = 'random-starts')");
    g_autoptr(GPtrArray) halfway = load(f);
    g_autoptr(GPtrArray) both = tl_analysis_list_explanations(halfway->pdata[0]);
    g_assert_cmpuint(both->len, ==, 2);
    g_assert_cmpuint(tl_explanation_n_done(both->pdata[0]), ==, 1);
    g_assert_cmpuint(tl_explanation_n_done(both->pdata[1]), ==, made->n_segments);
    explain_features(f, halfway->pdata[0]);
    tl_sample_save(f->store, f->session, halfway->pdata[0]);
    g_autoptr(GPtrArray) replaced = load(f);
    g_assert_false(only_explanation(replaced)->from_zero);
    g_assert_cmpuint(f->warnings->len, ==, 0);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *path;
        void (*run)(Fixture *, const void *);
    } tests[] = {
        {"/analyses/round-trip", test_round_trip},
        {"/analyses/cancelled-run-goes-on", test_cancelled_run_goes_on},
        {"/analyses/latest-of-several", test_latest_of_several},
        {"/analyses/damaged-rows-are-told-and-mended", test_damaged_rows_are_told_and_mended},
        {"/analyses/damaged-session-is-still-listed", test_damaged_session_is_still_listed},
        {"/analyses/maps-from-zero-stay-until-replaced", test_maps_from_zero_stay_until_replaced},
        {"/analyses/changed-bytes", test_changed_bytes},
    };
    tl_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Fixture, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}
