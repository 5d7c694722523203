/* Everything shown for one open recording. */
#pragma once

#include "tl-analyzer.h"
#include "tl-library.h"
#include "tl-preferences.h"

#include <adwaita.h>

#define TL_TYPE_REVIEW_PAGE (tl_review_page_get_type())
G_DECLARE_FINAL_TYPE(TlReviewPage, tl_review_page, TL, REVIEW_PAGE, GtkBox)

TlReviewPage *tl_review_page_new(TlDocument *document, TlLibrary *library, TlModelCatalog *catalog,
                                 TlPreferences *preferences);
/* Stops its work and saves what there is. Call it before the page is dropped. */
void tl_review_page_close(TlReviewPage *self);

TlDocument *tl_review_page_get_document(TlReviewPage *self);
TlAnalyzer *tl_review_page_get_analyzer(TlReviewPage *self);
/* 0 while it has none. */
int64_t tl_review_page_get_session_id(TlReviewPage *self);
