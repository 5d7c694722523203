/* Asks where results are to go, and writes them as CSV or JSON. */
#pragma once

#include "tl-subject.h"

#include <gtk/gtk.h>

typedef void (*TlResultsWritten)(GtkWidget *widget, const char *path);

/* The subject's own. Its `explanation` may be NULL. */
void tl_prompt_export_results(GtkWidget *widget, const TlSubject *subject,
                              TlResultsWritten written);
/* Those of a model on a folder that the user chooses, with progress and a way to stop. `import` is
 * for files that do not say their rate or labels. */
void tl_prompt_analyze_folder(GtkWidget *widget, const char *model_location,
                              const TlImportSettings *import, TlResultsWritten written);
