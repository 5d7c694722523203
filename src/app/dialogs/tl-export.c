/* Names and writes exports. */
#include "tl-export.h"

#include "tl-analysis-export.h"
#include "tl-figure.h"

static const char *const extensions[] = {
    [TL_EXPORT_PNG] = ".png", [TL_EXPORT_SVG] = ".svg", [TL_EXPORT_CSV] = ".csv",
    [TL_EXPORT_NPY] = ".npy", [TL_EXPORT_EDF] = ".edf",
};

char *tl_export_suggest_name(const TlExport *export)
{
    const bool is_edf = export->format == TL_EXPORT_EDF;
    if (is_edf && export->edf.anonymous)
        return g_strconcat(_("recording"), extensions[export->format], NULL);
    g_autofree char *stem = g_filename_display_basename(export->subject.recording->path);
    char *dot = strrchr(stem, '.');
    if (dot != NULL && dot != stem)
        *dot = '\0';
    const char *kind =
        is_edf ? _("export") : tl_method_name(export->subject.explanation->method.kind);
    return g_strconcat(stem, "-", kind, extensions[export->format], NULL);
}

bool tl_export_set_path(TlExport *export, const char *chosen, GError **error)
{
    const char *extension = extensions[export->format];
    g_autofree char *lower = g_ascii_strdown(chosen, -1);
    const bool complete = g_str_has_suffix(lower, extension);
    export->path = g_strconcat(chosen, complete ? "" : extension, NULL);
    if (tl_recording_owns_file(export->subject.recording, export->path))
        return tl_fail(
            error, TL_ERROR_USAGE,
            _("%s is the recording itself, which is never written. Choose another name."),
            export->path);
    if (!complete && g_file_test(export->path, G_FILE_TEST_EXISTS))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("%s already exists. Give its whole name to replace it."), export->path);
    return true;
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
    g_free(export->path);
    g_free(export);
}
