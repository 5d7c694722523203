/* The commands of tracelight-cli, defined in the tl-command-*.c files. */
#pragma once

#include "tl-cli.h"

extern const TlCommand tl_command_info;
extern const TlCommand tl_command_samples;
extern const TlCommand tl_command_beats;
extern const TlCommand tl_command_epochs;
extern const TlCommand tl_command_ica;
extern const TlCommand tl_command_export;
extern const TlCommand tl_command_analyze;
extern const TlCommand tl_command_compare;
extern const TlCommand tl_command_results;
extern const TlCommand tl_command_report;
extern const TlCommand tl_command_check;
extern const TlCommand tl_command_average;
extern const TlCommand tl_command_dream;
extern const TlCommand tl_command_transform;
extern const TlCommand tl_command_infer;
extern const TlCommand tl_command_attach;
extern const TlCommand tl_command_cohort;
extern const TlCommand tl_command_train;
extern const TlCommand tl_command_evaluate;
extern const TlCommand tl_command_models;
extern const TlCommand tl_command_card;
extern const TlCommand tl_command_recipes;
extern const TlCommand tl_command_sessions;
extern const TlCommand tl_command_example;
