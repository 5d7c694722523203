/* A window: the welcome page or one recording, and the library. */
#pragma once

#include "tl-application.h"
#include "tl-review-page.h"

#include <adwaita.h>

#define TL_TYPE_WINDOW (tl_window_get_type())
G_DECLARE_FINAL_TYPE(TlWindow, tl_window, TL, WINDOW, AdwApplicationWindow)

TlWindow *tl_window_new(TlApplication *application);

/* `settings` may be NULL. What the window shows stays until the file has opened. A session file is
 * imported. */
void tl_window_open(TlWindow *self, const char *path, const TlImportSettings *settings);
/* If remarks could not be saved, asks whether to give them up, and returns true. If the user
 * does, `action`, a literal, is activated, and this returns false from then on. */
bool tl_window_ask_about_unsaved(TlWindow *self, const char *action);
/* NULL on the welcome page. */
TlReviewPage *tl_window_get_page(TlWindow *self);
