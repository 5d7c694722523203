/* Starts the window. */
#include "tl-application.h"

/* Without a session bus there is no screen reader to reach and no service to keep settings, and
 * GTK would warn about looking for them. This must be known before any thread starts. */
static bool has_session_bus(void)
{
    g_autofree char *socket = g_build_filename(g_get_user_runtime_dir(), "bus", NULL);
    return g_getenv("DBUS_SESSION_BUS_ADDRESS") != NULL || g_file_test(socket, G_FILE_TEST_EXISTS);
}

int main(int argc, char **argv)
{
    tl_init_locale();
    g_set_application_name("Tracelight");
    if (!has_session_bus()) {
        g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", FALSE);
        g_setenv("GTK_A11Y", "none", FALSE);
        g_setenv("GSETTINGS_BACKEND", "memory", FALSE);
    }
    g_autoptr(TlApplication) application = tl_application_new(G_APPLICATION_DEFAULT_FLAGS);
    return g_application_run(G_APPLICATION(application), argc, argv);
}
