/* `analyze`: classifies a recording, explains the result, and exports or stores it. */
#include "tl-commands.h"

#include "tl-analysis-export.h"
#include "tl-cli-analysis.h"
#include "tl-figure.h"
#include "tl-session.h"
#include "tl-store-analysis.h"

typedef struct {
    char *dump;
    char *database;
    char *csv;
    char *figure;
    char *segment;
    TlCliMethod beside; /* the figure's second explanation */
    char *beside_class;
} Outputs;

static void outputs_clear(Outputs *outputs)
{
    g_free(outputs->dump);
    g_free(outputs->database);
    g_free(outputs->csv);
    g_free(outputs->figure);
    g_free(outputs->segment);
    tl_cli_method_clear(&outputs->beside);
    g_free(outputs->beside_class);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outputs, outputs_clear)

static bool check_outputs(Outputs *outputs, const TlCliAnalysis *job, const TlRecording *recording,
                          GError **error)
{
    const bool compares = outputs->beside.name != NULL || outputs->beside_class != NULL;
    if ((outputs->csv != NULL || outputs->figure != NULL) && job->explain.name == NULL)
        return tl_fail(error, TL_ERROR_USAGE, _("--csv and --figure go with --explain"));
    if ((compares || outputs->segment != NULL) && outputs->figure == NULL)
        return tl_fail(error, TL_ERROR_USAGE,
                       _("--segment, --compare and --compare-class go with --figure"));
    const char *const paths[] = {outputs->database, outputs->csv, outputs->figure};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++)
        if (paths[i] != NULL && !tl_recording_check_output(recording, paths[i], error))
            return false;
    return tl_cli_parse_method(&outputs->beside, error);
}

/* Fills `wanted` with up to two explanations. */
static bool choose_explanations(const TlCliAnalysis *job, const Outputs *outputs,
                                TlExplanation **wanted, GError **error)
{
    if (job->explain.name == NULL)
        return true;
    wanted[0] = tl_analysis_explanation(job->analysis, &job->explain.method, job->class_index);
    size_t class_index = job->class_index;
    if (outputs->beside_class != NULL &&
        !tl_model_info_find_class(job->model->info, outputs->beside_class, &class_index, error))
        return false;
    if (outputs->beside.name != NULL || outputs->beside_class != NULL)
        wanted[1] = tl_analysis_explanation(job->analysis,
                                            outputs->beside.name != NULL ? &outputs->beside.method
                                                                         : &job->explain.method,
                                            class_index);
    return true;
}

static bool compute(const TlCli *cli, const TlCliAnalysis *job, const TlRecording *recording,
                    TlExplanation *const *wanted, const char *dump, GError **error)
{
    g_autofree char *input = dump != NULL ? tl_cli_dump_path(dump, "input.npy", error) : NULL;
    if (dump != NULL && input == NULL)
        return false;
    g_autofree char *logits = dump != NULL ? g_build_filename(dump, "logits.npy", NULL) : NULL;
    g_autofree char *relevance =
        dump != NULL ? g_build_filename(dump, "relevance.npy", NULL) : NULL;
    const TlRun run = {
        .explanations = wanted,
        .n_explanations = (size_t)(wanted[0] != NULL) + (wanted[1] != NULL),
        .n_threads = cli->n_threads,
        .dump = {input, logits, relevance},
        .progress = *tl_cli_progress_on_terminal(),
    };
    return tl_analysis_run(job->analysis, recording, job->model, &run, error);
}

static bool write_figure(const Outputs *outputs, const TlAnalysis *analysis,
                         const TlRecording *recording, TlExplanation *const *wanted, GError **error)
{
    uint64_t segment = 0;
    return tl_cli_parse_integer("--segment", outputs->segment, 0, analysis->plan->n_segments - 1,
                                &segment, error) &&
           tl_figure_write(recording, analysis, wanted[0], wanted[1],
                           outputs->segment != NULL ? (int64_t)segment : TL_FIGURE_STRONGEST,
                           outputs->figure, error);
}

/* Returns the session's id, or 0. */
static int64_t save_session(TlStore *store, const TlRecording *recording,
                            const TlAnalysis *analysis, GError **error)
{
    g_autofree char *fingerprint = tl_recording_fingerprint(recording, NULL, error);
    g_autoptr(TlSession) session =
        fingerprint != NULL ? tl_store_attach(store, recording, fingerprint, error) : NULL;
    return session != NULL && tl_store_save_analysis(store, session->id, analysis, error)
               ? session->id
               : 0;
}

static bool analyse(const TlCli *cli, TlCliAnalysis *job, Outputs *outputs,
                    const TlRecording *recording, GError **error)
{
    if (!check_outputs(outputs, job, recording, error))
        return false;
    g_autoptr(TlStore) store =
        outputs->database != NULL ? tl_store_open(outputs->database, error) : NULL;
    TlExplanation *wanted[2] = {NULL, NULL};
    if ((outputs->database != NULL && store == NULL) ||
        !tl_cli_analysis_start(job, cli, recording, error) ||
        !choose_explanations(job, outputs, wanted, error) ||
        !compute(cli, job, recording, wanted, outputs->dump, error) ||
        (outputs->csv != NULL &&
         !tl_explanation_write_csv(job->analysis, wanted[0], outputs->csv, error)) ||
        (outputs->figure != NULL &&
         !write_figure(outputs, job->analysis, recording, wanted, error)))
        return false;
    const int64_t session =
        store != NULL ? save_session(store, recording, job->analysis, error) : 0;
    if (store != NULL && session == 0)
        return false;

    if (cli->json) {
        g_autoptr(JsonObject) json = tl_analysis_to_json(job->analysis, wanted[0], recording);
        if (store != NULL)
            json_object_set_int_member(json, "session", session);
        tl_cli_print_json(json);
        return true;
    }
    tl_cli_print_analysis(job->analysis);
    if (wanted[0] != NULL)
        tl_cli_print_findings(job->analysis, wanted[0], recording);
    if (store != NULL)
        tl_cli_print(_("Saved as session %ld.\n"), (long)session);
    tl_cli_print("\n%s\n", _("Decision support for research. Not a medical device."));
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliAnalysis) job = {0};
    g_auto(Outputs) outputs = {0};
    const GOptionEntry entries[] = {
        TL_CLI_ANALYSIS_ENTRIES(&job),
        TL_CLI_TEXT("dump", &outputs.dump,
                    N_("The folder for input.npy, logits.npy and relevance.npy"), "DIR"),
        TL_CLI_TEXT("db", &outputs.database, N_("Keep the analysis in this session database"),
                    "FILE"),
        TL_CLI_TEXT("csv", &outputs.csv, N_("Write relevance by segment, channel and band"),
                    "FILE"),
        TL_CLI_TEXT("figure", &outputs.figure, N_("Draw the explanation, as .png or .svg"), "FILE"),
        TL_CLI_TEXT("segment", &outputs.segment,
                    N_("The segment to draw (default: the strongest finding's)"), "I"),
        TL_CLI_TEXT("compare", &outputs.beside.name, N_("Draw a second method beside the first"),
                    "METHOD"),
        TL_CLI_TEXT("compare-class", &outputs.beside_class,
                    N_("Draw a second class beside the first"), "NAME"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_analysis_open(&job, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    return recording != NULL && analyse(cli, &job, &outputs, recording, error);
}

const TlCommand tl_command_analyze = {
    "analyze",
    "FILE",
    1,
    N_("Classify a recording and explain the result"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
