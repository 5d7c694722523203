/* The menus of the "view" actions, as they stand for a document at this moment. */
#pragma once

#include "tl-document.h"
#include "tl-preferences.h"

GMenuModel *tl_view_menu_montages(TlDocument *document, TlPreferences *preferences);
GMenuModel *tl_view_menu_filters(TlDocument *document, TlPreferences *preferences);
/* For the traces that are scaled as the selected one is. */
GMenuModel *tl_view_menu_sensitivities(TlDocument *document, TlPreferences *preferences);
GMenuModel *tl_view_menu_speeds(TlDocument *document, TlPreferences *preferences);
/* What can be done with the selected trace. */
GMenuModel *tl_view_menu_trace(TlDocument *document);

/* "10 s", "5 min" or "4 h". */
char *tl_page_length_title(double page_s);
