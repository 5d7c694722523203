/* `report`: a stored session as the PDF that the window gives. */
#include "tl-commands.h"

#include "tl-file.h"
#include "tl-report.h"
#include "tl-store-analysis.h"

static bool parse_paper(const char *name, bool *letter, GError **error)
{
    *letter = name != NULL ? g_ascii_strcasecmp(name, "letter") == 0 : tl_report_prefers_letter();
    return name == NULL || *letter || g_ascii_strcasecmp(name, "a4") == 0 ||
           tl_fail(error, TL_ERROR_USAGE, _("--paper is a4 or letter"));
}

/* `path` may be NULL for where it was last seen. */
static TlRecording *open_recording(const TlSession *session, const char *path, GError **error)
{
    if (path == NULL && session->file_state == TL_FILE_MISSING)
        return tl_fail_null(error, TL_ERROR_IO,
                            _("%s: the session's recording is not there. If it has moved, give "
                              "--recording FILE."),
                            session->path);
    return tl_session_open_recording(session, path != NULL ? path : session->path, NULL, error);
}

static bool write_report(TlStore *store, int64_t id, const char *recording_path,
                         TlReportOptions options, const char *out, GError **error)
{
    g_autoptr(TlSession) session = tl_store_get(store, id, error);
    g_autoptr(TlRecording) recording =
        session != NULL ? open_recording(session, recording_path, error) : NULL;
    if (recording == NULL || !tl_recording_check_output(recording, out, error))
        return false;
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) analyses = tl_store_load_analyses(store, id, warnings, error);
    if (analyses == NULL)
        return false;
    if (session->damage != NULL)
        tl_cli_warn("%s", session->damage);
    for (guint i = 0; i < warnings->len; i++)
        tl_cli_warn("%s", (const char *)warnings->pdata[i]);
    g_autoptr(TlReport) report =
        tl_report_new(session, recording, analyses->len > 0 ? analyses->pdata[0] : NULL, options,
                      tl_cli_progress_on_terminal(), error);
    return report != NULL && tl_report_write_pdf(report, out, error);
}

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *database = NULL;
    g_autofree char *session = NULL;
    g_autofree char *out = NULL;
    g_autofree char *paper = NULL;
    g_autofree char *recording = NULL;
    gboolean anonymous = FALSE;
    gboolean class_images = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("db", &database, N_("The session database (default: the window's)"), "FILE"),
        TL_CLI_TEXT("session", &session, N_("The session, as “sessions” lists it"), "ID"),
        TL_CLI_TEXT("out", &out, N_("The PDF to write"), "FILE.pdf"),
        TL_CLI_TEXT("paper", &paper, N_("a4 or letter (default: the locale's)"), "SIZE"),
        TL_CLI_FLAG("anonymous", &anonymous, N_("Leave out the patient's identity")),
        TL_CLI_FLAG("class-images", &class_images, N_("Add pictures of what the model looks for")),
        TL_CLI_TEXT("recording", &recording, N_("Where the recording is, if it has moved"), "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t id = 0;
    TlReportOptions options = {0};
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_require_option("--session", session, error) ||
        !tl_cli_require_option("--out", out, error) ||
        !tl_cli_parse_integer("--session", session, 0, INT64_MAX, &id, error) ||
        !parse_paper(paper, &options.letter, error))
        return false;
    options.anonymous = anonymous;
    options.class_images = class_images;
    if (database == NULL)
        database = tl_store_default_path();
    if (!g_file_test(database, G_FILE_TEST_EXISTS))
        return tl_fail(error, TL_ERROR_IO, _("%s: there is no such database"), database);
    if (tl_path_is_same_file(database, out))
        return tl_fail(error, TL_ERROR_USAGE, _("%s is the database itself"), out);
    g_autoptr(TlStore) store = tl_store_open(database, error);
    if (store == NULL || !write_report(store, (int64_t)id, recording, options, out, error))
        return false;
    tl_cli_print_written(cli, out);
    return true;
}

const TlCommand tl_command_report = {"report", "", 0, N_("Write a session's report as a PDF"),
                                     0,        run};
