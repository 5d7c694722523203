/* Reads the page in view three ways: as the component, as recorded and as cleaned. */
#include "tl-removal-view.h"

#include "tl-removal-plot.h"

#define MAX_PAGE_S 301

struct _TlRemovalView {
    TlPlotView parent_instance;
};

G_DEFINE_FINAL_TYPE(TlRemovalView, tl_removal_view, TL_TYPE_PLOT_VIEW)

static const char *why_none(const TlPlotContent *content)
{
    if (tl_document_get_decomposition(content->document) == NULL)
        return _("A component’s time course will show here, above the selected channel before and "
                 "after its removal.");
    if (content->scene.focus.to_s - content->scene.focus.from_s > MAX_PAGE_S)
        return _("Choose a page of five minutes or less to see the component.");
    return NULL;
}

static bool request_removal(const TlPlotContent *content, TlPlotRequest *request)
{
    if (why_none(content) != NULL)
        return false;
    request->decomposition = tl_document_get_decomposition(content->document);
    request->component = tl_document_get_component(content->document);
    request->filters = content->scene.display.filters;
    request->subject = (size_t)content->scene.focus.channel;
    tl_plot_request_set_page(request, content, 1);
    return true;
}

static void *load(const TlPlotRequest *request, GCancellable *cancellable, GError **error)
{
    const TlTraceSource source = {request->recording, NULL, request->filters};
    return tl_removal_new(request->decomposition, &source, request->component, request->subject,
                          request->from_s, request->to_s, request->n_columns, cancellable, error);
}

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    return tl_removal_plot_draw(canvas, &content->scene, content->data,
                                content->error != NULL ? content->error : why_none(content),
                                content->bounds);
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_removal_plot_hit(&content->scene, content->data, area, x, y, hit);
}

static void tl_removal_view_class_init(TlRemovalViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    plot->label = N_("The selected component, and the selected channel with and without it");
    plot->across = TL_ACROSS_PAGE;
    plot->request = request_removal;
    plot->load = load;
    plot->free_data = (GDestroyNotify)tl_removal_free;
    plot->draw = draw;
    plot->hit = find;
}

static void tl_removal_view_init(TlRemovalView *self)
{
}
