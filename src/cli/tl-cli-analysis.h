/* The steps that `analyze` and `check` share. */
#pragma once

#include "tl-analysis.h"
#include "tl-cli-options.h"

typedef struct {
    char *model_name;
    char *class_name;
    TlCliMethod explain;

    TlModel *model;
    TlAnalysis *analysis;
    size_t class_index; /* to explain: the one named, or else the likeliest */
} TlCliAnalysis;

#define TL_CLI_ANALYSIS_ENTRIES(job)                                                               \
    TL_CLI_TEXT("model", &(job)->model_name, N_("A bundled or installed model's name, or a file"), \
                "M"),                                                                              \
        TL_CLI_METHOD_ENTRIES(&(job)->explain),                                                    \
        TL_CLI_TEXT("class", &(job)->class_name,                                                   \
                    N_("The class to explain (default: the likeliest)"), "NAME")

/* Opens the model and checks the options against it. */
bool tl_cli_analysis_open(TlCliAnalysis *job, GError **error);
/* The same, taking the usual method for the model if none is named. */
bool tl_cli_analysis_open_explained(TlCliAnalysis *job, GError **error);
/* Plans the segments and, if a class must be found to explain, classifies them. */
bool tl_cli_analysis_start(TlCliAnalysis *job, const TlCli *cli, const TlRecording *recording,
                           GError **error);
void tl_cli_analysis_clear(TlCliAnalysis *job);

/* The result with its evidence. */
void tl_cli_print_analysis(const TlAnalysis *analysis);
void tl_cli_print_findings(const TlAnalysis *analysis, const TlExplanation *explanation,
                           const TlRecording *recording);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliAnalysis, tl_cli_analysis_clear)
