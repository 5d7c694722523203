/* Restores a document from its session, and from then on saves every change to it. */
#pragma once

#include "tl-document.h"
#include "tl-review.h"

#define TL_TYPE_AUTOSAVE (tl_autosave_get_type())
G_DECLARE_FINAL_TYPE(TlAutosave, tl_autosave, TL, AUTOSAVE, GObject)

TlAutosave *tl_autosave_new(TlDocument *document, TlLibrary *library);
/* Saves what has been computed up to now, and gives up restoring if that is still going on. */
void tl_autosave_stop(TlAutosave *self);
