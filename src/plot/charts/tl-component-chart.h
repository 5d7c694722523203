/* An independent component on the scalp, and its spectrum. */
#pragma once

#include "tl-chart.h"
#include "tl-decomposition.h"

/* A `small` one is the head alone. */
TlChart *tl_component_map_chart_new(const TlDecomposition *decomposition,
                                    const TlRecording *recording, size_t component, bool small);
TlChart *tl_component_spectrum_chart_new(TlDecomposition *decomposition, size_t component);

/* "IC 3 · Blinks · 6.5% of the variance · strongest at Fp1". */
char *tl_component_describe(const TlDecomposition *decomposition, const TlRecording *recording,
                            size_t component);
