/* LRP finds what was planted in the example, which its model was not trained on. */
#include "tl-example.h"
#include "tl-summary.h"
#include "tl-test.h"

static bool is_planted(const TlRecording *recording, double time_s)
{
    for (size_t i = 0; i < recording->n_events; i++)
        if (time_s >= recording->events[i].onset_s &&
            time_s < recording->events[i].onset_s + recording->events[i].duration_s)
            return true;
    return false;
}

/* Of all positive relevance, over every channel and segment. */
static double share_in_planted_times(const TlAnalysis *analysis, const TlExplanation *lrp,
                                     const TlRecording *recording)
{
    double sums[2] = {0, 0};
    for (size_t segment = 0; segment < lrp->n_segments; segment++) {
        const TlHeat *trace = tl_explanation_get(lrp, segment)->trace;
        for (size_t row = 0; row < trace->n_rows; row++)
            for (size_t column = 0; column < trace->n_columns; column++) {
                const double time_s = analysis->plan->segments[segment].start_s +
                                      4 * ((double)column + 0.5) / trace->n_columns;
                sums[is_planted(recording, time_s)] += MAX(tl_heat_get(trace, row, column), 0);
            }
    }
    return sums[1] / (sums[0] + sums[1]);
}

static void test_lrp_finds_the_planted_pair_and_times(void)
{
    g_autofree char *path = tl_example_ensure(NULL);
    g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, NULL);
    g_autoptr(TlModel) model = tl_model_open(tl_model_default_name(recording), NULL);
    g_assert_true(recording->synthetic && model->info->synthetic);
    g_assert_cmpuint(g_strv_length(model->fitted->trained_on), >, 0);
    g_assert_false(tl_fitted_was_trained_on(model->fitted, recording, NULL));

    size_t coupling = 0;
    g_assert_true(tl_model_info_find_class(model->info, "Coupling", &coupling, NULL));
    g_autoptr(TlAnalysis) analysis = tl_analysis_prepare(recording, model, NULL, NULL);
    g_assert_false(analysis->plan->unfamiliar);
    TlExplanation *lrp =
        tl_analysis_explanation(analysis, &(TlMethod){.kind = TL_METHOD_LRP}, coupling);
    g_assert_true(tl_analysis_run(analysis, recording, model, &(TlRun){&lrp, 1}, NULL));
    const TlResult result = tl_analysis_result(analysis);
    g_assert_cmpuint(result.class_index, ==, coupling);
    g_assert_cmpuint(result.votes[coupling], ==, recording->n_events);

    const TlRecipe *recipe = model->info->recipe;
    g_autoptr(TlSummary) summary = tl_summary_new(analysis, lrp);
    const size_t n = recipe->n_channels;
    const size_t best = tl_likeliest(summary->pairs, n * n);
    g_assert_cmpstr(recipe->channels[best / n], ==, "F3");
    g_assert_cmpstr(recipe->channels[best % n], ==, "P4");
    for (size_t i = 0; i < 10; i++) {
        const TlFinding *finding = &summary->findings[i];
        g_autofree char *place = tl_finding_place(finding, analysis, recording);
        g_assert_cmpstr(place, ==, "F3–P4");
        g_assert_cmpint(finding->band, ==, TL_BAND_THETA);
        g_assert_true(is_planted(recording, finding->start_s + 0.1) &&
                      is_planted(recording, finding->end_s - 0.1));
    }
    /* The planted times are 30% of the recording. */
    const double share = share_in_planted_times(analysis, lrp, recording);
    g_test_message("share of relevance in the planted times: %.3f", share);
    g_assert_cmpfloat(share, >, 0.7);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/example/planted", test_lrp_finds_the_planted_pair_and_times);
    return g_test_run();
}
