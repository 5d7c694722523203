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

/* From GSettings, after taking over a preferences.json that has not been taken over yet. */
TlPreferences *tl_preferences_new(void);
/* Why the settings or that file cannot be used, or NULL. Neither is then written over. */
const char *tl_preferences_get_problem(TlPreferences *self);

/* The action "style", whose state is "system", "light" or "dark". */
GAction *tl_preferences_new_style_action(TlPreferences *self);
/* TlSavedMontage, by name. */
GPtrArray *tl_preferences_list_montages(TlPreferences *self);
/* NULL if there is none of that name. */
TlSavedMontage *tl_preferences_find_montage(TlPreferences *self, const char *name);
/* 0 for a screen that has not been calibrated. */
double tl_preferences_get_px_per_mm(TlPreferences *self, const char *screen);
/* `page_s` is 0 unless the display has a set page length. */
TlDisplay tl_preferences_get_display(TlPreferences *self, double *page_s);

/* Takes out the montage of the name `removed` and puts in `added`; either may be NULL. */
bool tl_preferences_replace_montage(TlPreferences *self, const char *removed,
                                    const TlSavedMontage *added, GError **error);
bool tl_preferences_set_px_per_mm(TlPreferences *self, const char *screen, double px_per_mm,
                                  GError **error);
bool tl_preferences_set_display(TlPreferences *self, const TlDisplay *display, double page_s,
                                GError **error);
