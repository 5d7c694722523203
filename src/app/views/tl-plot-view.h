/* A widget that shows one plot of a document. A subclass says what to load, draw and hit. */
#pragma once

#include "tl-document.h"
#include "tl-plot-loader.h"
#include "tl-timeline.h"

#include <gtk/gtk.h>

/* Of the line that names the explanation, when one stands beside another. */
#define TL_PLOT_CAPTION_HEIGHT 22

#define TL_TYPE_PLOT_VIEW (tl_plot_view_get_type())
G_DECLARE_DERIVABLE_TYPE(TlPlotView, tl_plot_view, TL, PLOT_VIEW, GtkWidget)

/* What runs across a plot, which decides what dragging and the wheel do in it. */
typedef enum {
    TL_ACROSS_OTHER,
    TL_ACROSS_PAGE,
    TL_ACROSS_RECORDING,
} TlAcross;

/* What a subclass draws from. `data` and `error` are the loader's. */
typedef struct {
    TlDocument *document;
    size_t side;
    TlScene scene;
    TlRect bounds;
    const void *data;
    const char *error;
} TlPlotContent;

struct _TlPlotViewClass {
    GtkWidgetClass parent_class;
    const char *label; /* for assistive technology; untranslated */
    TlAcross across;
    bool has_rows;  /* the traces: it sets the width of a page, and takes the calipers */
    bool captioned; /* names its explanation when two are compared */

    /* A plot that reads nothing leaves these three NULL. `request` is false if none is wanted. */
    bool (*request)(const TlPlotContent *content, TlPlotRequest *request);
    TlPlotLoadFunc load;
    GDestroyNotify free_data;
    TlPlotPartialFunc is_partial; /* optional */

    TlRect (*draw)(TlCanvas *canvas, const TlPlotContent *content);
    bool (*hit)(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit);
    /* Optional: called after the document, the selection or the size has changed. */
    void (*update)(TlPlotView *self, const TlPlotContent *content);
};

/* Call once. Side 1 is visible only while two explanations are compared. */
void tl_plot_view_bind(TlPlotView *self, TlDocument *document, size_t side);
TlDocument *tl_plot_view_get_document(TlPlotView *self);
TlSelection *tl_plot_view_get_selection(TlPlotView *self);

/* What is drawn at a point of the widget. */
bool tl_plot_view_hit(TlPlotView *self, double x, double y, TlHit *hit);
/* Where time lies across the plot as it was last drawn. */
TlTimeline tl_plot_view_get_timeline(TlPlotView *self);
/* Whether what is on screen is up to date, with nothing left to load. */
bool tl_plot_view_is_settled(TlPlotView *self);
/* Why its data could not be read, or NULL. */
const char *tl_plot_view_get_error(TlPlotView *self);

/* For a plot across the page: asks for it with a margin, in steps, so that scrolling seldom waits.
 */
void tl_plot_request_set_page(TlPlotRequest *request, const TlPlotContent *content,
                              double columns_per_px);
