/* What the commands of tracelight-cli share: options, opening recordings and printing. */
#pragma once

#include "tl-recording.h"

/* The groups of common options that a command takes. Every command takes --json. */
typedef enum {
    TL_CLI_READS = 1 << 0,    /* --rate, --labels, --unit, --preset, --variable, --annotations */
    TL_CLI_COMPUTES = 1 << 1, /* --threads */
} TlCliOptions;

typedef struct {
    const struct TlCommand *command;
    GStrv words;     /* the command line, from the command's name on */
    GStrv arguments; /* what is left after the options, once parsed */
    bool json;
    int32_t n_threads;
    TlImportSettings *import;
} TlCli;

/* A row of the table in tl-main.c. `run` fails with TL_ERROR_USAGE for exit code 2, and with any
 * other error for exit code 1. */
typedef struct TlCommand {
    const char *name;
    const char *arguments; /* for the help: "FILE" */
    size_t n_arguments;
    const char *summary; /* marked with N_() */
    uint32_t options;    /* TlCliOptions bits */
    bool (*run)(TlCli *cli, GError **error);
} TlCommand;

/* Parses the common options and the command's own, which may be NULL, and counts the arguments.
 * Take text as G_OPTION_ARG_FILENAME, which the locale does not recode, and fractional numbers as
 * text for tl_cli_parse_number(). */
bool tl_cli_parse(TlCli *cli, const GOptionEntry *entries, GError **error);
void tl_cli_clear(TlCli *cli);

/* Leaves `value` alone if `text` is NULL. */
bool tl_cli_parse_number(const char *option, const char *text, double min, double max,
                         double *value, GError **error);
bool tl_cli_require_option(const char *option, const char *value, GError **error);

/* Opens with the import options, prints the warnings and requires the `needed` TlMissing bits. */
TlRecording *tl_cli_open_recording(const TlCli *cli, const char *path, uint32_t needed,
                                   GError **error);

/* Text goes out as UTF-8 in every locale, with control characters from files made harmless. */
void tl_cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);
void tl_cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);
void tl_cli_print_json(JsonObject *object);
void tl_cli_print_json_list(JsonArray *array);

/* Reports on standard error: in place on a terminal, else one line for each stage. */
const TlProgress *tl_cli_progress(void);
