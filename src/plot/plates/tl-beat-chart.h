/* The mean beat over its mean relevance, with each wave's share of the evidence. */
#pragma once

#include "tl-chart.h"
#include "tl-mean-beat.h"

/* Takes over `beat`. `unit` is its samples'. */
TlChart *tl_beat_chart_new(TlMeanBeat *beat, const char *unit, bool is_signed);
