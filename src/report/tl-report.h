/* The report of a session: pages of real text and vector plots, of which the first stands alone. */
#pragma once

#include "tl-session.h"

#include <cairo.h>

typedef struct {
    bool letter;       /* else A4 */
    bool anonymous;    /* leave out the patient, the file's name and the date of the recording */
    bool class_images; /* end with what the model looks for; slow */
} TlReportOptions;

/* Counted and immutable. Draw it on one thread at a time. */
typedef struct {
    double width_pt;
    double height_pt;
    GPtrArray *pages;
    char *footer;
} TlReport;

/* The session's view state chooses the montage, the filters and the explanation. `analysis` may be
 * NULL. Reads the recording, so it is not for the main loop. */
TlReport *tl_report_new(const TlSession *session, const TlRecording *recording,
                        const TlAnalysis *analysis, TlReportOptions options,
                        const TlProgress *progress, GError **error);
TlReport *tl_report_ref(TlReport *report);
void tl_report_unref(TlReport *report);

/* In points, from the corner of the paper. */
void tl_report_draw_page(const TlReport *report, size_t page, cairo_t *cr);
bool tl_report_write_pdf(const TlReport *report, const char *path, GError **error);

/* Whether the locale's paper is Letter. */
bool tl_report_prefers_letter(void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlReport, tl_report_unref)
