/* Computes the scalogram of the page in view, with the wavelets of the model on show or without. */
#include "tl-scalogram-view.h"

#include "tl-scalogram-plot.h"

#define MAX_PAGE_S 301
#define COLUMNS_PER_PX 0.6

struct _TlScalogramView {
    TlPlotView parent_instance;
};

G_DEFINE_FINAL_TYPE(TlScalogramView, tl_scalogram_view, TL_TYPE_PLOT_VIEW)

static const char *why_none(const TlScene *scene)
{
    if (!scene->recording->channels[scene->focus.channel].usable)
        return _("This channel holds no usable signal");
    if (scene->focus.to_s - scene->focus.from_s > MAX_PAGE_S)
        return _("Choose a page of five minutes or less to see the scalogram.");
    return NULL;
}

static bool request_scalogram(const TlPlotContent *content, TlPlotRequest *request)
{
    request->picture = content->scene.display.picture;
    if (request->picture == TL_PICTURE_MODEL)
        request->analysis = tl_document_get_analysis(content->document);
    /* A model's scalogram is of what the model read. */
    if (request->analysis == NULL)
        request->recording = tl_document_get_cleaned(content->document);
    request->subject = (size_t)content->scene.focus.channel;
    tl_plot_request_set_page(request, content, COLUMNS_PER_PX);
    return why_none(&content->scene) == NULL;
}

static void *load(const TlPlotRequest *request, GCancellable *cancellable, GError **error)
{
    if (request->picture != TL_PICTURE_MODEL)
        return tl_scalogram_new_plain(request->recording, request->picture, request->subject,
                                      request->from_s, request->to_s, request->n_columns,
                                      cancellable, error);
    const TlRecipe *recipe = request->analysis != NULL ? request->analysis->model->recipe : NULL;
    return tl_scalogram_new(request->recording, recipe, request->subject, request->from_s,
                            request->to_s, request->n_columns, cancellable, error);
}

static TlRect draw(TlCanvas *canvas, const TlPlotContent *content)
{
    const char *absence = content->error != NULL ? content->error : why_none(&content->scene);
    return tl_scalogram_plot_draw(canvas, &content->scene, content->data, absence, content->bounds);
}

static bool find(const TlPlotContent *content, TlRect area, double x, double y, TlHit *hit)
{
    return tl_scalogram_plot_hit(&content->scene, content->data, area, x, y, hit);
}

static void tl_scalogram_view_class_init(TlScalogramViewClass *klass)
{
    TlPlotViewClass *plot = TL_PLOT_VIEW_CLASS(klass);
    plot->label = N_("Scalogram of the selected channel, with its relevance");
    plot->across = TL_ACROSS_PAGE;
    plot->request = request_scalogram;
    plot->load = load;
    plot->free_data = (GDestroyNotify)tl_scalogram_free;
    plot->draw = draw;
    plot->hit = find;
}

static void tl_scalogram_view_init(TlScalogramView *self)
{
}
