/* The controls for montage, filters, sensitivity and speed. */
#pragma once

#include "tl-document.h"
#include "tl-preferences.h"

#include <adwaita.h>

#define TL_TYPE_PAGE_BAR (tl_page_bar_get_type())
G_DECLARE_FINAL_TYPE(TlPageBar, tl_page_bar, TL, PAGE_BAR, GtkBox)

void tl_page_bar_bind(TlPageBar *self, TlDocument *document, TlPreferences *preferences);
