/* What a window shows without a recording. Signal:
 *
 *   open (const char *path, const TlImportSettings *settings)   a recent session was chosen
 */
#pragma once

#include "tl-library.h"

#include <adwaita.h>

#define TL_TYPE_WELCOME_PAGE (tl_welcome_page_get_type())
G_DECLARE_FINAL_TYPE(TlWelcomePage, tl_welcome_page, TL, WELCOME_PAGE, GtkBox)

void tl_welcome_page_bind(TlWelcomePage *self, TlLibrary *library);
