/* The strongest findings of the explanation on show, ranked. */
#pragma once

#include "tl-document.h"

#include <adwaita.h>

#define TL_TYPE_FINDINGS_LIST (tl_findings_list_get_type())
G_DECLARE_FINAL_TYPE(TlFindingsList, tl_findings_list, TL, FINDINGS_LIST, GtkBox)

void tl_findings_list_bind(TlFindingsList *self, TlDocument *document);
