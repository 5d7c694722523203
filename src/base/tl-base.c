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

void tl_init_locale(void)
{
    setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, TL_LOCALEDIR);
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
