/* Computes the selected segment's picture again, since an analysis does not keep it. */
#include "tl-input-view.h"

#include "tl-input-plot.h"
#include "tl-inspect.h"

struct _TlInputView {
    TlPlotView parent_instance;
};

G_DEFINE_FINAL_TYPE(TlInputView, tl_input_view, TL_TYPE_PLOT_VIEW)

static bool request_picture(const TlPlotContent *content, TlPlotRequest *request)
{
    const int64_t segment = tl_scene_segment(&content->scene);
    request->analysis = tl_document_get_analysis(content->document);
    request->subject = (size_t)segment;
    return segment >= 0;
}

static void *load(const TlPlotRequest *request, GCancellable *cancellable, GError **error)
{
    return tl_inspect_picture(request->analysis, request->recording, request->subject, error);
}

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    return tl_input_plot_draw(canvas, &content->scene, content->data, content->error,
                              content->bounds);
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_input_plot_hit(&content->scene, content->data, area, x, y, hit);
}

static void tl_input_view_class_init(TlInputViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    plot->label = N_("The model’s input for the selected segment, with its relevance");
    plot->captioned = true;
    plot->request = request_picture;
    plot->load = load;
    plot->free_data = g_free;
    plot->draw = draw;
    plot->hit = find;
}

static void tl_input_view_init(TlInputView *self)
{
}
