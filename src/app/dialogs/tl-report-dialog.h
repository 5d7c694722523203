/* Shows a session's report, and saves or prints it. Signal:
 *
 *   exported (const char *path)   the dialog then closes; failures it shows by itself
 */
#pragma once

#include "tl-session.h"

#include <adwaita.h>

#define TL_TYPE_REPORT_DIALOG (tl_report_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlReportDialog, tl_report_dialog, TL, REPORT_DIALOG, AdwWindow)

/* Takes a reference to each. `analysis` may be NULL. */
GtkWindow *tl_report_dialog_new(GtkWindow *parent, TlSession *session, TlRecording *recording,
                                TlAnalysis *analysis);
/* What Print… runs; NULL until the pages are ready. */
GtkPrintOperation *tl_report_dialog_new_print_operation(TlReportDialog *self);
