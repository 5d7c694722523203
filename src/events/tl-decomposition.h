/* A recording's independent components as a reviewer works with them. Like display filters, what
 * the reviewer removes never reaches a model. Components are numbered from 0. */
#pragma once

#include "tl-components.h"
#include "tl-json.h"

/* A set of components is a bit for each. */
#define TL_COMPONENT_BIT(component) (UINT64_C(1) << (component))

/* Counted, and immutable once shared. */
typedef struct {
    TlComponents *components; /* without its sources */
    size_t n_components;
    double fitted_s;
    size_t n_bins;
    double step_hz;
    double *spectra_db; /* components x bins from 0 Hz, against each one's total power per hertz */
    uint64_t removed;
} TlDecomposition;

/* Of tl_scalp_channels_new()'s channels, with nothing removed. */
TlDecomposition *tl_decomposition_fit(const TlRecording *recording, const GArray *bad,
                                      const TlComponentsOptions *options,
                                      const TlProgress *progress, GError **error);
/* Zeroed but for `components`, which it takes over. */
TlDecomposition *tl_decomposition_new(TlComponents *components);
TlDecomposition *tl_decomposition_ref(TlDecomposition *decomposition);
void tl_decomposition_unref(TlDecomposition *decomposition);

/* Those that look ocular. */
uint64_t tl_decomposition_suggested(const TlDecomposition *decomposition);
/* The recording's channel in which a component is largest. */
size_t tl_decomposition_peak_channel(const TlDecomposition *decomposition, size_t component);
bool tl_decomposition_has_channel(const TlDecomposition *decomposition, size_t channel);

/* The recording without these components; with none, another reference to it. */
TlRecording *tl_decomposition_clean(const TlDecomposition *decomposition,
                                    const TlRecording *recording, uint64_t removed);
/* One in which every decomposed channel reads as the component's time course. */
TlRecording *tl_decomposition_isolate(const TlDecomposition *decomposition,
                                      const TlRecording *recording, size_t component);

/* "blink" and a translated "Blinks"; both are NULL for none. */
const char *tl_ocular_name(TlOcular ocular);
const char *tl_ocular_title(TlOcular ocular);
/* "IC 3, IC 11". */
char *tl_component_list(uint64_t set);
/* "32 components of 32 channels, from 238 s of signal.", and any warning about the fit. */
char *tl_decomposition_describe(const TlDecomposition *decomposition);

/* The stored form, a "tracelight-components" document, with `removed` in place of its own. */
char *tl_decomposition_to_text(const TlDecomposition *decomposition, uint64_t removed);
/* Fails unless it is whole and fits the recording. */
TlDecomposition *tl_decomposition_parse(const char *text, const TlRecording *recording,
                                        GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlDecomposition, tl_decomposition_unref)
