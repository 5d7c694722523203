/* The "review" actions: running a model, and the dialogs about a recording and its results. */
#pragma once

#include "tl-analyzer.h"

#include <adwaita.h>

#define TL_TYPE_REVIEW_ACTIONS (tl_review_actions_get_type())
G_DECLARE_FINAL_TYPE(TlReviewActions, tl_review_actions, TL, REVIEW_ACTIONS, GSimpleActionGroup)

/* The actions belong to `widget`, and their dialogs to its window. */
void tl_review_actions_attach(GtkWidget *widget, TlAnalyzer *analyzer);
