/* One thread's way from a segment's signals to a network's input, and from relevance back. */
#pragma once

#include "tl-attribution.h"
#include "tl-fitted.h"
#include "tl-layout.h"

typedef struct TlFeeder TlFeeder;

/* `fitted` must outlive it. */
TlFeeder *tl_feeder_new(TlRecipe *recipe, const TlLayout *layout, const TlFitted *fitted);
void tl_feeder_free(TlFeeder *feeder);

/* Where to put a segment's channels x samples. */
float *tl_feeder_signals(TlFeeder *feeder);
/* The network's input for those signals, valid until the next call. */
const float *tl_feeder_input(TlFeeder *feeder);
/* Explains that input. NULL if the relevance is not finite. `relevance` gets the explainer's own.
 */
TlAttribution *tl_feeder_explain(TlFeeder *feeder, TlExplainer *explainer, size_t class_index,
                                 TlRelevance *relevance);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFeeder, tl_feeder_free)
