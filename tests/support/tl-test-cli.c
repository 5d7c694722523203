/* Spawns tracelight-cli and collects what it prints. */
#include "tl-test-cli.h"

#include <sys/wait.h>

TlTestRun tl_test_cli_run(const char *const *arguments)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, g_test_get_filename(G_TEST_BUILT, "..", "tracelight-cli", NULL));
    g_strv_builder_addv(builder, (const char **)arguments);
    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_auto(GStrv) environment = g_get_environ();
    environment = g_environ_setenv(environment, "XDG_DATA_HOME", g_get_user_data_dir(), TRUE);
    environment = g_environ_setenv(environment, "XDG_CACHE_HOME", g_get_user_cache_dir(), TRUE);

    char *out = NULL;
    char *err = NULL;
    int status = 0;
    g_autoptr(GError) error = NULL;
    g_spawn_sync(NULL, words, environment, 0, NULL, NULL, &out, &err, &status, &error);
    g_assert_no_error(error);
    g_test_queue_free(out);
    g_test_queue_free(err);
    /* A sanitizer exits with 1, which would pass for bad input. */
    if (!WIFEXITED(status) || strstr(err, "Sanitizer") != NULL ||
        strstr(err, "runtime error") != NULL)
        g_error("tracelight-cli crashed: %s", err);
    return (TlTestRun){WEXITSTATUS(status), out, err};
}

JsonNode *tl_test_cli_parse(TlTestRun run)
{
    if (run.status != 0)
        g_error("tracelight-cli exited with %d: %s", run.status, run.err);
    g_autoptr(GError) error = NULL;
    JsonNode *root = json_from_string(run.out, &error);
    g_assert_no_error(error);
    g_test_queue_destroy((GDestroyNotify)json_node_unref, root);
    return root;
}

void tl_test_cli_assert_fails(TlTestRun run, int32_t status, const char *message_part)
{
    tl_test_assert_contains(run.err, message_part);
    g_assert_cmpint(run.status, ==, status);
    g_assert_cmpstr(run.out, ==, "");
}
