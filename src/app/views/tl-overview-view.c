/* Shows the overview plot. */
#include "tl-overview-view.h"

#include "tl-overview-plot.h"

struct _TlOverviewView {
    TlPlotView parent_instance;
};

G_DEFINE_FINAL_TYPE(TlOverviewView, tl_overview_view, TL_TYPE_PLOT_VIEW)

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    return tl_overview_plot_draw(canvas, &content->scene, content->bounds);
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_overview_plot_hit(&content->scene, area, x, y, hit);
}

static void tl_overview_view_class_init(TlOverviewViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    plot->label = N_("Overview of the whole recording, with each segment’s result");
    plot->across = TL_ACROSS_RECORDING;
    plot->draw = draw;
    plot->hit = find;
}

static void tl_overview_view_init(TlOverviewView *self)
{
}
