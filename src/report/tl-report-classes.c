/* What the model looks for: the differences between its class images. */
#include "tl-class-images.h"
#include "tl-dream-plates.h"
#include "tl-report-parts.h"

bool tl_report_add_class_images(TlSheets *sheets, const TlReportSubject *subject,
                                const TlProgress *progress, GError **error)
{
    const TlAnalysis *analysis = subject->scene.analysis;
    if (analysis == NULL)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s has no result, and so no model to make class images of"),
                       subject->session->name);
    g_autoptr(TlModel) model = tl_model_find(analysis->model, error);
    g_autofree float *images =
        model != NULL ? tl_class_images_new(model, NULL, progress, error) : NULL;
    if (images == NULL)
        return false;
    g_autoptr(GPtrArray) plates = tl_dream_differences_new(model->info, images);
    for (guint i = 0; i < plates->len; i++) {
        const TlPlate *plate = plates->pdata[i];
        g_autofree char *title = g_strdup_printf(_("What the model looks for: %s"), plate->name);
        g_autofree char *caption = g_strjoin(" ", plate->caption, tl_dream_caution(), NULL);
        tl_sheets_chart(sheets, title, plate->chart, caption);
    }
    return true;
}
