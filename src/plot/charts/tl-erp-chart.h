/* Event-related potentials: one channel's, all channels', and the scalp at the peak. */
#pragma once

#include "tl-chart.h"
#include "tl-epochs.h"

typedef struct {
    bool negative_up;
    char **names;        /* to show in place of the settings' own, or NULL */
    const float *trial;  /* a single trial to draw behind the average, or NULL */
    size_t trial_length; /* its values, spread evenly over the epoch */
    size_t trial_number;
} TlErpOptions;

/* The average within its standard error or, for several names, the average of each. */
TlChart *tl_erp_chart_new(TlEpochs *epochs, size_t row, const TlErpOptions *options);
/* Every channel's average, with `row` standing out. */
TlChart *tl_butterfly_chart_new(TlEpochs *epochs, size_t row, bool negative_up);
/* At the moment when the average of `row` is largest. */
TlChart *tl_erp_map_chart_new(const TlEpochs *epochs, size_t row);

/* "Pz: 31.2 µV at 430 ms". */
char *tl_erp_describe_peak(const TlEpochs *epochs, size_t row);
