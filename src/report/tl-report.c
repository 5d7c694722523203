/* Has the parts laid out, and replays the pages with their footers. */
#include "tl-report.h"

#include "tl-report-parts.h"
#include "tl-wording.h"

#include <cairo-pdf.h>
#include <langinfo.h>

#define PT_PER_PX 0.75
#define LETTER_WIDTH_MM 216

TlReport *tl_report_new(const TlSession *session, const TlRecording *recording,
                        const TlAnalysis *analysis, TlReportOptions options,
                        const TlProgress *progress, GError **error)
{
    const double width_pt = options.letter ? 612 : 595.276;
    const double height_pt = options.letter ? 792 : 841.89;
    g_auto(TlReportSubject) subject;
    tl_report_subject_init(&subject, session, recording, analysis, options.anonymous);
    const int64_t lead = tl_beats_find_lead(recording);
    g_autoptr(TlBeats) beats =
        lead >= 0 ? tl_beats_new(recording, (size_t)lead, NULL, error) : NULL;
    if (lead >= 0 && beats == NULL)
        return NULL;
    subject.scene.beats = beats;
    g_auto(TlSheets) sheets;
    tl_sheets_init(&sheets, width_pt / PT_PER_PX, height_pt / PT_PER_PX);
    const bool concluded = tl_report_add_front(&sheets, &subject);
    if (!tl_report_add_details(&sheets, &subject, !concluded, error) ||
        (options.class_images && !tl_report_add_class_images(&sheets, &subject, progress, error)))
        return NULL;
    TlReport *report = g_atomic_rc_box_new(TlReport);
    const char *name = session->patient != NULL ? session->patient : session->name;
    *report = (TlReport){width_pt, height_pt, g_ptr_array_ref(sheets.pages),
                         g_utf8_make_valid(options.anonymous ? "" : name, -1)};
    return report;
}

static void clear_report(void *data)
{
    TlReport *report = data;
    g_ptr_array_unref(report->pages);
    g_free(report->footer);
}

TlReport *tl_report_ref(TlReport *report)
{
    return g_atomic_rc_box_acquire(report);
}

void tl_report_unref(TlReport *report)
{
    g_atomic_rc_box_release_full(report, clear_report);
}

void tl_report_draw_page(const TlReport *report, size_t page, cairo_t *cr)
{
    cairo_save(cr);
    cairo_scale(cr, PT_PER_PX, PT_PER_PX);
    cairo_set_source_surface(cr, report->pages->pdata[page], 0, 0);
    cairo_paint(cr);
    g_auto(TlCanvas) canvas;
    tl_canvas_init(&canvas, cr, tl_plot_style_get(false), NULL);
    const double right = report->width_pt / PT_PER_PX - TL_SHEET_MARGIN;
    const double y = report->height_pt / PT_PER_PX - TL_SHEET_MARGIN + 4;
    g_autofree char *number = g_strdup_printf(_("Page %zu of %u"), page + 1, report->pages->len);
    tl_canvas_horizontal(&canvas, TL_SHEET_MARGIN, right, y - 11, canvas.style->grid);
    const double left =
        TL_SHEET_MARGIN + tl_canvas_text(&canvas, TL_SHEET_MARGIN, y,
                                         (TlText){.bold = true, .color = &canvas.style->ink},
                                         tl_wording_disclaimer());
    const double end = right - tl_canvas_text(&canvas, right, y, (TlText){.align = 1}, number) - 14;
    tl_canvas_text(&canvas, end, y, (TlText){.align = 1, .max_width = MAX(end - left - 14, 1)},
                   report->footer);
    cairo_restore(cr);
}

bool tl_report_write_pdf(const TlReport *report, const char *path, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        tl_canvas_append_bytes, bytes, report->width_pt, report->height_pt);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, _("Tracelight report"));
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Tracelight " TL_VERSION);
    cairo_t *cr = cairo_create(surface);
    for (guint i = 0; i < report->pages->len; i++) {
        tl_report_draw_page(report, i, cr);
        cairo_show_page(cr);
    }
    const cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    return tl_canvas_write_file(surface, status, bytes, path, error);
}

bool tl_report_prefers_letter(void)
{
#ifdef __GLIBC__
    /* glibc returns this number in the place of a pointer. */
    const union {
        char *text;
        uint32_t number;
    } width_mm = {nl_langinfo(_NL_PAPER_WIDTH)};
    return width_mm.number == LETTER_WIDTH_MM;
#else
    return false;
#endif
}
