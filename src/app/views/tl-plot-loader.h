/* Keeps the data that a plot wants, reading it off the main loop. The latest wish wins. Signal:
 *
 *   changed ()   the data or the error is new
 */
#pragma once

#include "tl-analysis.h"
#include "tl-decomposition.h"
#include "tl-envelope.h"

#define TL_TYPE_PLOT_LOADER (tl_plot_loader_get_type())
G_DECLARE_FINAL_TYPE(TlPlotLoader, tl_plot_loader, TL, PLOT_LOADER, GObject)

/* Equal requests give equal data. A plot leaves what it does not need at zero. */
typedef struct {
    TlRecording *recording;
    TlAnalysis *analysis;
    TlEnvelope *envelope;
    TlDecomposition *decomposition;
    size_t component;
    TlDisplayFilters filters;
    TlPictureKind picture;
    size_t subject; /* a channel or a segment: data for another is never shown meanwhile */
    double from_s;
    double to_s;
    size_t n_columns;
    size_t first_row;
    size_t n_rows;
} TlPlotRequest;

/* Called on a worker thread. */
typedef void *(*TlPlotLoadFunc)(const TlPlotRequest *request, GCancellable *cancellable,
                                GError **error);

/* Data that is partial is shown, and then asked for again. */
typedef bool (*TlPlotPartialFunc)(const void *data);

/* `is_partial` may be NULL. */
TlPlotLoader *tl_plot_loader_new(TlPlotLoadFunc load, TlPlotPartialFunc is_partial,
                                 GDestroyNotify free_data);

/* With NULL, nothing is wanted. */
void tl_plot_loader_request(TlPlotLoader *self, const TlPlotRequest *request);
bool tl_plot_loader_is_busy(TlPlotLoader *self);
/* Each may be NULL. While busy, the data may be for an earlier stretch of the same subject. */
const void *tl_plot_loader_get_data(TlPlotLoader *self);
const char *tl_plot_loader_get_error(TlPlotLoader *self);
