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

/* Rows of a command's own options. Values arrive as bytes, which no locale recodes or refuses. */
#define TL_CLI_ENTRY(name, type, place, help, value)                                               \
    {                                                                                              \
        name, 0, 0, type, place, help, value                                                       \
    }
#define TL_CLI_TEXT(name, place, help, value)                                                      \
    TL_CLI_ENTRY(name, G_OPTION_ARG_FILENAME, place, help, value)
#define TL_CLI_FLAG(name, place, help) TL_CLI_ENTRY(name, G_OPTION_ARG_NONE, place, help, NULL)

/* Parses the common options and the command's own, which may be NULL, and counts the arguments. */
bool tl_cli_parse(TlCli *cli, const GOptionEntry *entries, GError **error);
/* For the rest of a command whose result is JSON or CSV. --json calls it. */
void tl_cli_speak_english(void);
void tl_cli_clear(TlCli *cli);

/* Each leaves `value` alone if `text` is NULL. */
bool tl_cli_parse_integer(const char *option, const char *text, uint64_t min, uint64_t max,
                          uint64_t *value, GError **error);
bool tl_cli_parse_number(const char *option, const char *text, double min, double max,
                         double *value, GError **error);
bool tl_cli_require_option(const char *option, const char *value, GError **error);

/* "A, B" as trimmed UTF-8 texts. */
GStrv tl_cli_split_list(const char *text);

/* --from and --to. Once parsed, the times run from 0 to infinity where none is given. */
typedef struct {
    char *from;
    char *to;
    double from_s;
    double to_s;
} TlCliRange;

#define TL_CLI_RANGE_ENTRIES(range)                                                                \
    TL_CLI_TEXT("from", &(range)->from, N_("Start at this time, in seconds"), "S"),                \
        TL_CLI_TEXT("to", &(range)->to, N_("Stop before this time, in seconds"), "S")

bool tl_cli_parse_range(TlCliRange *range, GError **error);
void tl_cli_range_clear(TlCliRange *range);

/* What must be known for a recording's times to mean anything. */
#define TL_CLI_TIMED (TL_MISSING_RATE | TL_MISSING_VARIABLE)

/* Opens with the import options, prints the warnings and requires the `needed` TlMissing bits. */
TlRecording *tl_cli_open_recording(const TlCli *cli, const char *path, uint32_t needed,
                                   GError **error);

/* Text goes out as UTF-8 in every locale, with control characters from files made harmless. */
void tl_cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);
void tl_cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);
void tl_cli_print_json(JsonObject *object);
void tl_cli_print_json_list(JsonArray *array);
/* The path of a file that the command made; as JSON, {file}. */
void tl_cli_print_written(const TlCli *cli, const char *path);

/* Reports on standard error: in place on a terminal, else one line for each stage. */
const TlProgress *tl_cli_progress(void);
/* For work that is usually over at once, and would only clutter a log. */
const TlProgress *tl_cli_progress_on_terminal(void);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliRange, tl_cli_range_clear)
