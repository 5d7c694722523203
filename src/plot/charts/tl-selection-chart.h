/* Why a model kept the channels it did: mean relevance over the full input, by which it chose. */
#pragma once

#include "tl-chart.h"
#include "tl-model-info.h"

/* NULL unless the card holds a whole record of channel selection. */
TlChart *tl_selection_chart_new(const TlModelInfo *info);
