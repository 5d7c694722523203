/* Exports an explanation or a recording: options, a file chooser, then progress. Signal:
 *
 *   exported (const char *path)   the dialog then closes; failures it shows by itself
 */
#pragma once

#include "tl-subject.h"

#include <adwaita.h>

#define TL_TYPE_EXPORT_DIALOG (tl_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlExportDialog, tl_export_dialog, TL, EXPORT_DIALOG, AdwWindow)

/* As PNG, SVG, CSV or NPY. */
GtkWindow *tl_export_dialog_new_for_explanation(GtkWindow *parent, const TlSubject *subject);
/* As EDF+. from_s..to_s, such as the page on screen, is offered as the range. */
GtkWindow *tl_export_dialog_new_for_recording(GtkWindow *parent, TlRecording *recording,
                                              double from_s, double to_s);
