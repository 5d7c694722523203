/* Prints results, warnings and progress. */
#include "tl-cli.h"

#include "tl-json.h"

#include <stdio.h>
#include <unistd.h>

G_GNUC_PRINTF(2, 0) static void print_text(FILE *stream, const char *format, va_list args)
{
    g_autofree char *text = g_strdup_vprintf(format, args);
    for (char *c = text; *c != '\0'; c++)
        if (g_ascii_iscntrl(*c) && *c != '\n' && *c != '\t')
            *c = ' ';
    fputs(text, stream);
}

void tl_cli_print(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    print_text(stdout, format, args);
    va_end(args);
}

void tl_cli_warn(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fputs("tracelight-cli: ", stderr);
    print_text(stderr, format, args);
    fputc('\n', stderr);
    va_end(args);
}

static void print_node(JsonNode *node)
{
    g_autofree char *text = tl_json_node_to_string(node, true);
    /* json-glib 1.6 leaves U+001F unescaped, which strict parsers refuse. */
    g_autoptr(GString) strict = g_string_new(text);
    g_string_replace(strict, "\x1f", "\\u001f", 0);
    puts(strict->str);
}

void tl_cli_print_json(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    print_node(node);
}

void tl_cli_print_json_list(JsonArray *array)
{
    g_autoptr(JsonNode) node = json_node_init_array(json_node_alloc(), array);
    print_node(node);
}

void tl_cli_print_written(const TlCli *cli, const char *path)
{
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_string(json, "file", path);
    if (cli->json)
        tl_cli_print_json(json);
    else
        tl_cli_print("%s\n", path);
}

static void report_progress(double fraction, const char *stage, void *unused)
{
    static char last_stage[256];
    if (stage == NULL)
        return;
    if (isatty(STDERR_FILENO)) {
        fputs("\r\033[K", stderr);
        if (fraction < 1)
            fprintf(stderr, "%3.0f%% %s\r", 100 * fraction, stage);
    } else if (strcmp(stage, last_stage) != 0) {
        fprintf(stderr, "%3.0f%% %s\n", 100 * fraction, stage);
        g_strlcpy(last_stage, stage, sizeof last_stage);
    }
}

const TlProgress *tl_cli_progress(void)
{
    static const TlProgress progress = {report_progress, NULL, NULL};
    return &progress;
}

const TlProgress *tl_cli_progress_on_terminal(void)
{
    static const TlProgress silent = {0};
    return isatty(STDERR_FILENO) ? tl_cli_progress() : &silent;
}
