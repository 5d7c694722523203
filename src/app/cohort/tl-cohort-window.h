/* The Cohort page, in a window of its own so that reviewing goes on while it trains. Signals:
 *
 *   open (const char *path, const TlImportSettings *settings)   a person's recording was clicked
 *   use-model (const char *location)   a model was installed, and is wanted at once
 */
#pragma once

#include <adwaita.h>

#define TL_TYPE_COHORT_WINDOW (tl_cohort_window_get_type())
G_DECLARE_FINAL_TYPE(TlCohortWindow, tl_cohort_window, TL, COHORT_WINDOW, AdwWindow)

/* `application` may be NULL. Destroying the window stops its work. */
GtkWindow *tl_cohort_window_new(GtkApplication *application);
/* Selects a bundled recipe. During a run it says that it cannot. */
void tl_cohort_window_choose_recipe(TlCohortWindow *self, const char *name);
