/* The quantities and units of a model's input. */
#pragma once

#include "tl-analysis.h"

/* The channel whose unit stands for the input's; NULL if the recording lacks it. */
const TlChannel *tl_input_first_channel(const TlAnalysis *analysis, const TlRecording *recording);
/* The unit of a channel's samples as the recipe prepares them; for NULL, of any in volts. */
const char *tl_input_unit(const TlRecipe *recipe, const TlChannel *channel);
/* Of one feature's values, such as "ln µV"; empty if they have none. */
char *tl_input_feature_unit(const TlAnalysis *analysis, const TlRecording *recording,
                            size_t feature);
/* What that feature measures, and in which unit. */
char *tl_input_describe_feature(const TlAnalysis *analysis, const TlRecording *recording,
                                size_t feature);
/* What the input's values are, with that unit if they are samples: "Amplitude (mV)". */
char *tl_input_quantity(const TlRecipe *recipe, const TlChannel *channel);
