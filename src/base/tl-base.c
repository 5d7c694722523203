/* The error domain, locale set-up, aligned memory and progress reports. */
#include "tl-base.h"

#include <locale.h>

G_DEFINE_QUARK(tl_error, tl_error)

void tl_set_error(GError **error, TlError code, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *message = g_strdup_vprintf(format, args);
    va_end(args);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, TL_ERROR, (int)code, valid);
}

bool tl_check(GError **error, GError *cause, const char *name)
{
    if (cause == NULL)
        return true;
    g_autofree char *valid = name != NULL ? g_utf8_make_valid(name, -1) : NULL;
    if (valid != NULL)
        g_prefix_error(&cause, "%s: ", valid);
    g_propagate_error(error, cause);
    return false;
}

/* Beside the program if it runs from the build folder or its prefix has been moved, else NULL. */
static char *find_catalogues(void)
{
    static const char *const places[] = {"po", "../po", "../share/locale"};
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *home = program != NULL ? g_path_get_dirname(program) : NULL;
    for (size_t i = 0; home != NULL && i < G_N_ELEMENTS(places); i++) {
        for (const char *const *language = g_get_language_names(); *language != NULL; language++) {
            g_autofree char *catalogue = g_build_filename(home, places[i], *language, "LC_MESSAGES",
                                                          GETTEXT_PACKAGE ".mo", NULL);
            if (g_file_test(catalogue, G_FILE_TEST_EXISTS))
                return g_canonicalize_filename(places[i], home);
        }
    }
    return NULL;
}

void tl_init_locale(void)
{
    setlocale(LC_ALL, "");
    g_autofree char *catalogues = find_catalogues();
    bindtextdomain(GETTEXT_PACKAGE, catalogues != NULL ? catalogues : TL_LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}

float *tl_floats_new(size_t count)
{
    /* aligned_alloc() wants a whole number of lines. */
    return g_aligned_alloc0(count / 16 + 1, 64, 64);
}

void tl_floats_free(float *floats)
{
    g_aligned_free(floats);
}

bool tl_progress_step(const TlProgress *progress, double fraction, const char *stage,
                      GError **error)
{
    if (progress == NULL)
        return true;
    if (progress->report != NULL)
        progress->report(fraction, stage, progress->user_data);
    return !g_cancellable_set_error_if_cancelled(progress->cancellable, error);
}

static void report_part(double fraction, const char *stage, void *user_data)
{
    const TlProgressPart *part = user_data;
    part->whole->report(part->from + fraction * (part->to - part->from),
                        part->stage != NULL ? part->stage : stage, part->whole->user_data);
}

const TlProgress *tl_progress_part(TlProgressPart *part, const TlProgress *whole, double from,
                                   double to, const char *stage)
{
    if (whole == NULL)
        return NULL;
    const TlProgress progress = {whole->report != NULL ? report_part : NULL, part,
                                 whole->cancellable};
    *part = (TlProgressPart){progress, whole, from, to, stage};
    return &part->progress;
}
