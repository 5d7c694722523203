/* Exports an explanation or a recording: options, a file chooser, then progress. Signal:
 *
 *   exported (const char *path)   the dialog then closes; failures it shows by itself
 */
#pragma once

#include "tl-session.h"
#include "tl-subject.h"

#include <adwaita.h>

#define TL_TYPE_EXPORT_DIALOG (tl_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlExportDialog, tl_export_dialog, TL, EXPORT_DIALOG, AdwWindow)

/* As PNG, SVG, CSV or NPY. */
GtkWindow *tl_export_dialog_new_for_explanation(GtkWindow *parent, const TlSubject *subject);
/* As EDF+. from_s..to_s, such as the page on screen, is offered as the range. The annotations of
 * `session`, which may be NULL, go with it. */
GtkWindow *tl_export_dialog_new_for_recording(GtkWindow *parent, TlRecording *recording,
                                              const TlSession *session, double from_s, double to_s);
