/* "Check this explanation": starts at once, and stops if it is closed. */
#pragma once

#include "tl-subject.h"

#include <adwaita.h>

#define TL_TYPE_CHECK_DIALOG (tl_check_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlCheckDialog, tl_check_dialog, TL, CHECK_DIALOG, AdwWindow)

GtkWindow *tl_check_dialog_new(GtkWindow *parent, const TlSubject *subject);
