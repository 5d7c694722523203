/* A component's time course, above a channel before and after the removal. */
#pragma once

#include "tl-decomposition.h"
#include "tl-timeline.h"
#include "tl-trace-page.h"

typedef struct {
    size_t component;
    size_t channel;      /* the recording's */
    uint64_t removed;    /* from `after` */
    TlTracePage *course; /* high-passed as for the fit; each page has one row, numbered `channel` */
    TlTracePage *before;
    TlTracePage *after;
} TlRemoval;

/* "After" lacks this component and those that are removed already. A channel that was not
 * decomposed gives way to the component's strongest. Not for the main loop. */
TlRemoval *tl_removal_new(const TlDecomposition *decomposition, const TlTraceSource *source,
                          size_t component, size_t channel, double from_s, double to_s,
                          size_t n_columns, GCancellable *cancellable, GError **error);
void tl_removal_free(TlRemoval *removal);

/* Over the scene's page. Without `removal`, it shows `absence`, which may be NULL too. */
TlRect tl_removal_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlRemoval *removal,
                            const char *absence, TlRect bounds);
bool tl_removal_plot_hit(const TlScene *scene, const TlRemoval *removal, TlRect area, double x,
                         double y, TlHit *hit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRemoval, tl_removal_free)
