/* The charts of a document's epochs. */
#pragma once

#include "tl-trials.h"

/* Fills `below`, which lies under the traces, with the selected channel's average, ERSP and
 * coherence, and `beside` with its trials and all channels' averages; and keeps them current for
 * as long as `below` lives. */
void tl_epoch_charts_attach(TlTrials *trials, GtkBox *below, GtkBox *beside);
