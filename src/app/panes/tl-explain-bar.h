/* The controls for method, class, comparison and opacity. */
#pragma once

#include "tl-analyzer.h"

#include <adwaita.h>

#define TL_TYPE_EXPLAIN_BAR (tl_explain_bar_get_type())
G_DECLARE_FINAL_TYPE(TlExplainBar, tl_explain_bar, TL, EXPLAIN_BAR, GtkBox)

void tl_explain_bar_bind(TlExplainBar *self, TlAnalyzer *analyzer);
