/* Edits a session's notes and shows when they are saved. */
#pragma once

#include "tl-notice.h"
#include "tl-review.h"

#include <adwaita.h>

#define TL_TYPE_NOTES_PANE (tl_notes_pane_get_type())
G_DECLARE_FINAL_TYPE(TlNotesPane, tl_notes_pane, TL, NOTES_PANE, AdwBin)

/* Says whether the remarks are on disk; `blank` if the view has none to speak of. */
void tl_notice_show_saving(TlNotice *notice, TlReview *review, bool blank);

GtkWidget *tl_notes_pane_new(void);
/* With NULL the pane is empty and takes no typing. */
void tl_notes_pane_set_review(TlNotesPane *self, TlReview *review);
