/* Writes or edits one annotation of a review. */
#pragma once

#include "tl-review.h"

#include <adwaita.h>

#define TL_TYPE_ANNOTATION_DIALOG (tl_annotation_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlAnnotationDialog, tl_annotation_dialog, TL, ANNOTATION_DIALOG, AdwWindow)

/* Starts from `draft`, and if `replaces` is set, takes it out of the review on saving. Signal:
 *
 *   saved ()
 */
GtkWindow *tl_annotation_dialog_new(GtkWindow *parent, TlReview *review, TlRecording *recording,
                                    const TlAnnotation *draft, bool replaces);
