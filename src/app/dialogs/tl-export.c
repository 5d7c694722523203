/* Names and writes exports. */
#include "tl-export.h"

#include "tl-analysis-export.h"
#include "tl-figure.h"
#include "tl-portal.h"

static const char *const extensions[] = {
    [TL_EXPORT_PNG] = ".png", [TL_EXPORT_SVG] = ".svg", [TL_EXPORT_CSV] = ".csv",
    [TL_EXPORT_NPY] = ".npy", [TL_EXPORT_EDF] = ".edf",
};

char *tl_export_stem(const char *path)
{
    char *stem = g_filename_display_basename(path);
    char *dot = strrchr(stem, '.');
    if (dot != NULL && dot != stem)
        *dot = '\0';
    return stem;
}

char *tl_export_complete_path(const char *chosen, const char *extension,
                              const TlRecording *recording, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(chosen, -1);
    const bool complete = g_str_has_suffix(lower, extension);
    g_autofree char *path = g_strconcat(chosen, complete ? "" : extension, NULL);
    /* The portal would take any other name for a temporary file, and never show it. */
    if (!complete && tl_portal_is_lone(chosen))
        return tl_fail_null(error, TL_ERROR_USAGE,
                            _("The name must end in %s. In its sandbox, Tracelight can write only "
                              "the very file that you choose."),
                            extension);
    if (recording != NULL && !tl_recording_check_output(recording, path, error))
        return NULL;
    if (!complete && g_file_test(path, G_FILE_TEST_EXISTS))
        return tl_fail_null(error, TL_ERROR_USAGE,
                            _("%s already exists. Give its whole name to replace it."), path);
    return g_steal_pointer(&path);
}

char *tl_export_suggest_name(const TlExport *export)
{
    const bool is_edf = export->format == TL_EXPORT_EDF;
    if (is_edf && export->edf.anonymous)
        return g_strconcat(_("recording"), extensions[export->format], NULL);
    g_autofree char *stem = tl_export_stem(export->subject.recording->path);
    const char *kind =
        is_edf ? _("export") : tl_method_name(export->subject.explanation->method.kind);
    return g_strconcat(stem, "-", kind, extensions[export->format], NULL);
}

bool tl_export_set_path(TlExport *export, const char *chosen, GError **error)
{
    export->path = tl_export_complete_path(chosen, extensions[export->format],
                                           export->subject.recording, error);
    return export->path != NULL;
}

static bool complete_explanation(TlExport *export, const TlProgress *progress, GError **error)
{
    TlSubject *subject = &export->subject;
    const TlExplanation *explanation = subject->explanation;
    const bool dumps = export->format == TL_EXPORT_NPY;
    const bool enough = export->format == TL_EXPORT_CSV
                            ? tl_explanation_n_done(explanation) == explanation->n_segments
                            : tl_explanation_get(explanation, subject->segment) != NULL;
    if (enough && !dumps)
        return true;
    const TlRun run = {
        .explanations = &subject->explanation,
        .n_explanations = 1,
        .dump.relevance_path = dumps ? export->path : NULL,
        .progress = *progress,
    };
    return tl_subject_find_model(subject, error) &&
           tl_analysis_run(subject->analysis, subject->recording, subject->model, &run, error);
}

bool tl_export_write(TlExport *export, const TlProgress *progress, GError **error)
{
    const TlSubject *subject = &export->subject;
    if (export->format == TL_EXPORT_EDF)
        return tl_edf_export(subject->recording, &export->edf, export->path, progress, error);
    if (!complete_explanation(export, progress, error))
        return false;
    if (export->format == TL_EXPORT_NPY)
        return true;
    if (export->format == TL_EXPORT_CSV)
        return tl_explanation_write_csv(subject->analysis, subject->explanation, export->path,
                                        error);
    return tl_figure_write(subject->recording, subject->analysis, subject->explanation, NULL,
                           (int64_t)subject->segment, export->path, error);
}

void tl_export_free(TlExport *export)
{
    tl_subject_clear(&export->subject);
    g_clear_pointer(&export->events, g_array_unref);
    g_free(export->path);
    g_free(export);
}
