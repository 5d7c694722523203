/* What a user keeps across recordings: montages, the screens' scale and the usual display. Signal:
 *
 *   changed ()
 */
#pragma once

#include "tl-display.h"
#include "tl-saved-montage.h"

#define TL_MIN_PX_PER_MM 1.5
#define TL_MAX_PX_PER_MM 12

#define TL_TYPE_PREFERENCES (tl_preferences_get_type())
G_DECLARE_FINAL_TYPE(TlPreferences, tl_preferences, TL, PREFERENCES, GObject)

/* From preferences.json under the XDG configuration folder. */
TlPreferences *tl_preferences_new(void);
/* Why the file cannot be used, or NULL. It is then never written. */
const char *tl_preferences_get_problem(TlPreferences *self);

/* TlSavedMontage, by name. */
GPtrArray *tl_preferences_list_montages(TlPreferences *self);
/* NULL if there is none of that name. */
TlSavedMontage *tl_preferences_find_montage(TlPreferences *self, const char *name);
/* 0 for a screen that has not been calibrated. */
double tl_preferences_get_px_per_mm(TlPreferences *self, const char *screen);
/* `page_s` is 0 unless the display has a set page length. */
TlDisplay tl_preferences_get_display(TlPreferences *self, double *page_s);

/* Each reads the file again first, so that what another instance has saved is kept. */
/* Takes out the montage of the name `removed` and puts in `added`; either may be NULL. */
bool tl_preferences_replace_montage(TlPreferences *self, const char *removed,
                                    const TlSavedMontage *added, GError **error);
bool tl_preferences_set_px_per_mm(TlPreferences *self, const char *screen, double px_per_mm,
                                  GError **error);
bool tl_preferences_set_display(TlPreferences *self, const TlDisplay *display, double page_s,
                                GError **error);
