/* A document's warnings, above its traces. */
#pragma once

#include "tl-document.h"

#include <adwaita.h>

#define TL_TYPE_NOTICE_BAR (tl_notice_bar_get_type())
G_DECLARE_FINAL_TYPE(TlNoticeBar, tl_notice_bar, TL, NOTICE_BAR, GtkBox)

void tl_notice_bar_bind(TlNoticeBar *self, TlDocument *document);
