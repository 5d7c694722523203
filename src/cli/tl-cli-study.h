/* The options and printing that `cohort`, `train` and `evaluate` share. */
#pragma once

#include "tl-cli-options.h"
#include "tl-study.h"

typedef struct {
    TlCliRecipe recipe;
    char *seed;
    char *folds;
    char *positive;
    char *weight_by;
    char *work;
    gboolean audit;
    char *audit_folds;
} TlCliStudy;

/* All but the recipe's. */
#define TL_CLI_STUDY_ENTRIES(options)                                                              \
    TL_CLI_TEXT("seed", &(options)->seed, N_("The same seed gives the same result (default: 0)"),  \
                "N"),                                                                              \
        TL_CLI_TEXT("folds", &(options)->folds, N_("How many folds (default: 5; for pairs, all)"), \
                    "K"),                                                                          \
        TL_CLI_TEXT("positive", &(options)->positive, N_("The class that sensitivity refers to"),  \
                    "NAME"),                                                                       \
        TL_CLI_TEXT("weight-by", &(options)->weight_by,                                            \
                    N_("Even out this column of the cohort between the classes"), "COLUMN"),       \
        TL_CLI_FLAG("audit", &(options)->audit,                                                    \
                    N_("Add controls: shuffled labels, mains band, recording length, group")),     \
        TL_CLI_TEXT("audit-folds", &(options)->audit_folds,                                        \
                    N_("How many folds for those controls (default: as --folds)"), "K"),           \
        TL_CLI_TEXT("work", &(options)->work,                                                      \
                    N_("Keep finished folds in this folder, and reuse them"), "DIR")

/* Fills in what the options say. The study borrows their texts. */
bool tl_cli_parse_study(const TlCliStudy *options, TlStudy *study, GError **error);
void tl_cli_study_clear(TlCliStudy *options);

/* The one that is the command's argument, with its table's warning. */
TlCohort *tl_cli_open_cohort(const TlCli *cli, GError **error);
/* Reads a cohort, and warns of each file that cannot be used. */
TlDataset *tl_cli_read_cohort(const TlCli *cli, TlCohort *cohort, TlRecipe *recipe, GError **error);
/* The same for the cohort that is the command's argument. */
TlDataset *tl_cli_open_dataset(const TlCli *cli, const TlCliRecipe *choice, GError **error);
/* Progress, with each pass's loss on a terminal. */
TlWatch tl_cli_watch(const TlCli *cli);

void tl_cli_print_study(JsonObject *result);
void tl_cli_print_comparison(JsonObject *comparison);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliStudy, tl_cli_study_clear)
