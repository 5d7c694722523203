/* The result, never without the evidence for its model; or why there is none yet. */
#pragma once

#include "tl-analyzer.h"

#include <adwaita.h>

#define TL_TYPE_RESULT_PANE (tl_result_pane_get_type())
G_DECLARE_FINAL_TYPE(TlResultPane, tl_result_pane, TL, RESULT_PANE, GtkBox)

void tl_result_pane_bind(TlResultPane *self, TlAnalyzer *analyzer);
