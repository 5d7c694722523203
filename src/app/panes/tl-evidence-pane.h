/* The model's input, the scalp map and the findings, with what limits the explanation. */
#pragma once

#include "tl-analyzer.h"

#include <adwaita.h>

#define TL_TYPE_EVIDENCE_PANE (tl_evidence_pane_get_type())
G_DECLARE_FINAL_TYPE(TlEvidencePane, tl_evidence_pane, TL, EVIDENCE_PANE, GtkBox)

void tl_evidence_pane_bind(TlEvidencePane *self, TlAnalyzer *analyzer);
