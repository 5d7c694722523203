/* Shows the scalp plot. */
#include "tl-scalp-view.h"

#include "tl-scalp-plot.h"

struct _TlScalpView {
    TlPlotView parent_instance;
};

G_DEFINE_FINAL_TYPE(TlScalpView, tl_scalp_view, TL_TYPE_PLOT_VIEW)

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    return tl_scalp_plot_draw(canvas, &content->scene, content->bounds);
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_scalp_plot_hit(&content->scene, area, x, y, hit);
}

static void tl_scalp_view_class_init(TlScalpViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    plot->label = N_("Scalp map of each channel’s relevance and the strongest pairs");
    plot->captioned = true;
    plot->draw = draw;
    plot->hit = find;
}

static void tl_scalp_view_init(TlScalpView *self)
{
}
