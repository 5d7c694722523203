/* Reads the signal around one trial after another. */
#pragma once

#include "tl-epochs.h"

/* Set the first four members and zero the rest. Trials are quickest in time order. */
typedef struct {
    const TlEpochs *epochs;
    size_t first_row;
    size_t n_rows;
    bool filtered;
    double *held; /* rows x n_held, from sample `held_first` of span `held_span` */
    size_t n_held;
    int64_t held_first;
    size_t held_span;
} TlTrialReader;

void tl_trial_reader_clear(TlTrialReader *reader);

/* Writes `count` samples of each row, from `offset` samples after the event. Those that are
 * invalid or outside the trial's span are NaN. */
bool tl_trial_reader_read(TlTrialReader *reader, const TlTrial *trial, int64_t offset, size_t count,
                          double *out, GError **error);
/* The trial's epoch, less its baseline. */
bool tl_trial_reader_epoch(TlTrialReader *reader, const TlTrial *trial, double *out,
                           GError **error);

/* Every trial's epoch in one row, as trials x `n_columns`, which is at most the epoch's samples. A
 * column is the mean of its share of them. Release it with g_free(). */
float *tl_epochs_read_image(const TlEpochs *epochs, size_t row, size_t n_columns,
                            const TlProgress *progress, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlTrialReader, tl_trial_reader_clear)
