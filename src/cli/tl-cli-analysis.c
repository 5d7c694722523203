/* Starts an analysis from the command line's options, and prints one as text. */
#include "tl-cli-analysis.h"

#include "tl-card.h"
#include "tl-model-methods.h"
#include "tl-summary.h"

#include <math.h>

bool tl_cli_analysis_open(TlCliAnalysis *job, GError **error)
{
    if (!tl_cli_require_option("--model", job->model_name, error) ||
        !tl_cli_parse_method(&job->explain, error))
        return false;
    job->model = tl_model_open(job->model_name, error);
    return job->model != NULL &&
           (job->class_name == NULL ||
            tl_model_info_find_class(job->model->info, job->class_name, &job->class_index, error));
}

bool tl_cli_analysis_open_explained(TlCliAnalysis *job, GError **error)
{
    const bool named = job->explain.name != NULL;
    if (!named)
        job->explain.name = g_strdup(tl_method_name(TL_METHOD_LRP));
    if (!tl_cli_analysis_open(job, error))
        return false;
    if (!named && job->explain.rules == NULL)
        job->explain.method.kind = tl_recipe_usual_method(job->model->info->recipe);
    return true;
}

bool tl_cli_analysis_start(TlCliAnalysis *job, const TlCli *cli, const TlRecording *recording,
                           GError **error)
{
    job->analysis = tl_analysis_prepare(recording, job->model, NULL, error);
    if (job->analysis == NULL)
        return false;
    const TlSegmentPlan *plan = job->analysis->plan;
    if (plan->unfamiliar)
        tl_cli_warn("%s", tl_unfamiliar_warning());
    for (size_t i = 0; i < plan->warnings->len; i++)
        tl_cli_warn("%s", (const char *)plan->warnings->pdata[i]);
    if (job->explain.name == NULL || job->class_name != NULL)
        return true;
    if (!tl_analysis_run(job->analysis, recording, job->model,
                         &(TlRun){.n_threads = cli->n_threads}, error))
        return false;
    job->class_index = tl_analysis_result(job->analysis).class_index;
    return true;
}

void tl_cli_analysis_clear(TlCliAnalysis *job)
{
    g_free(job->model_name);
    g_free(job->class_name);
    tl_cli_method_clear(&job->explain);
    g_clear_pointer(&job->analysis, tl_analysis_unref);
    g_clear_pointer(&job->model, tl_model_unref);
}

void tl_cli_print_findings(const TlAnalysis *analysis, const TlExplanation *explanation,
                           const TlRecording *recording)
{
    g_autoptr(TlSummary) summary = tl_summary_new(analysis, explanation);
    tl_cli_print(_("\nWhere %s finds evidence for %s:\n"),
                 tl_method_title(explanation->method.kind),
                 analysis->model->classes[explanation->class_index]);
    for (size_t i = 0; i < summary->n_findings; i++) {
        const TlFinding *finding = &summary->findings[i];
        g_autofree char *place = tl_finding_place(finding, analysis, recording);
        tl_cli_print("%3zu  %8.2f to %8.2f s  %8.3g  %-6s %s\n", i + 1, finding->start_s,
                     finding->end_s, finding->relevance, tl_band_title(finding->band), place);
    }
    if (summary->n_findings == 0)
        tl_cli_print(_("Nowhere.\n"));
    if (isfinite(summary->absorbed_share))
        tl_cli_print(_("Biases absorbed %.0f%% of the logit.\n"), 100 * summary->absorbed_share);
}

void tl_cli_print_analysis(const TlAnalysis *analysis)
{
    const TlModelInfo *model = analysis->model;
    const TlResult result = tl_analysis_result(analysis);
    g_autofree char *title = tl_model_info_class_title(model, result.class_index);
    tl_cli_print(
        result.inconclusive
            ? _("%s: Inconclusive (nearest: %s, probability %.2f, in %zu of %zu segments)\n")
            : _("%s: %s, probability %.2f, in %zu of %zu segments\n"),
        model->name, title, result.probabilities[result.class_index],
        result.votes[result.class_index], result.n_done);
    g_auto(GStrv) evidence = tl_card_evidence(model);
    for (size_t i = 0; evidence[i] != NULL; i++)
        tl_cli_print("  %s\n", evidence[i]);
    if (analysis->plan->unfamiliar)
        tl_cli_print("  %s\n", tl_unfamiliar_warning());
}
