/* tracelight-cli: finds the command, runs it and turns its error into an exit code. */
#include "tl-commands.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>

enum {
    EXIT_BAD_INPUT = 1,
    EXIT_BAD_USAGE = 2,
};

static const TlCommand *const commands[] = {
    &tl_command_info,
    &tl_command_samples,
    &tl_command_beats,
    &tl_command_epochs,
    &tl_command_ica,
    &tl_command_export,
    &tl_command_analyze,
    &tl_command_compare,
    &tl_command_results,
    &tl_command_report,
    &tl_command_check,
    &tl_command_average,
    &tl_command_dream,
    &tl_command_transform,
    &tl_command_infer,
    &tl_command_attach,
    &tl_command_cohort,
    &tl_command_train,
    &tl_command_evaluate,
    &tl_command_models,
    &tl_command_card,
    &tl_command_recipes,
    &tl_command_sessions,
    &tl_command_example,
    NULL,
};

static void print_help(FILE *stream)
{
    fprintf(stream, "%s\n\n", _("Usage: tracelight-cli COMMAND [OPTION…]"));
    for (size_t i = 0; commands[i] != NULL; i++)
        fprintf(stream, "  %-10s %s\n", commands[i]->name, _(commands[i]->summary));
    fprintf(stream, "\n%s\n%s\n", _("“tracelight-cli COMMAND --help” lists a command's options."),
            _("Decision support for research. Not a medical device."));
}

static int run(const TlCommand *command, char **words)
{
    TlCli cli = {.command = command, .words = words};
    g_autoptr(GError) error = NULL;
    bool done = command->run(&cli, &error);
    tl_cli_clear(&cli);
    if (done && (fflush(stdout) != 0 || ferror(stdout)))
        done = tl_fail(&error, TL_ERROR_IO, _("cannot write the result: %s"), g_strerror(errno));
    if (done)
        return EXIT_SUCCESS;
    tl_cli_warn("%s", error->message);
    if (!g_error_matches(error, TL_ERROR, TL_ERROR_USAGE))
        return EXIT_BAD_INPUT;
    tl_cli_warn(_("see “tracelight-cli %s --help”"), command->name);
    return EXIT_BAD_USAGE;
}

int main(int argc, char **argv)
{
    tl_init_locale();
    /* Programs read this output, so numbers look the same in every locale. */
    setlocale(LC_NUMERIC, "C");
    if (argc < 2) {
        print_help(stderr);
        return EXIT_BAD_USAGE;
    }
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, argv[1])) {
        print_help(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("tracelight-cli " TL_VERSION);
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; commands[i] != NULL; i++)
        if (strcmp(argv[1], commands[i]->name) == 0)
            return run(commands[i], argv + 1);
    tl_cli_warn(_("unknown command “%s”; see “tracelight-cli --help”"), argv[1]);
    return EXIT_BAD_USAGE;
}
