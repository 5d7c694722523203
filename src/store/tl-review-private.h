/* Joins the loading of a review to its saving. */
#pragma once

#include "tl-review.h"

/* Takes references of its own. */
TlReview *tl_review_new(TlLibrary *library, TlSession *session, GPtrArray *analyses,
                        GPtrArray *warnings);
