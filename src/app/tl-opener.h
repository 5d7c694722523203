/* Takes a path to a document, asking the user whatever is needed on the way. Signals:
 *
 *   opened (TlDocument *document)
 *   stopped ()                       it failed, or waits for the user
 *   wants-recording ()               for annotations: answer with tl_opener_open_annotated()
 */
#pragma once

#include "tl-document.h"
#include "tl-library.h"

#include <adwaita.h>

#define TL_TYPE_OPENER (tl_opener_get_type())
G_DECLARE_FINAL_TYPE(TlOpener, tl_opener, TL, OPENER, GObject)

/* Dialogs belong to `window`, which must outlive the opener or cancel it first. */
TlOpener *tl_opener_new(GtkWindow *window, TlLibrary *library);
void tl_opener_cancel(TlOpener *self);

/* The recording on show, or NULL: the one that annotations would be attached to. */
void tl_opener_set_current(TlOpener *self, TlRecording *recording);

/* Each gives up an opening that is still going on. `settings` may be NULL. */
void tl_opener_open(TlOpener *self, const char *path, const TlImportSettings *settings);
void tl_opener_open_example(TlOpener *self);
void tl_opener_open_annotated(TlOpener *self, const char *path);
/* These two need a current recording. */
void tl_opener_attach(TlOpener *self, const char *annotations_path);
void tl_opener_revise_import(TlOpener *self);
