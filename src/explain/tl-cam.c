/* Grad-CAM and HiResCAM: a convolution's activation maps, weighted by the score's gradient. */
#include "tl-fold.h"
#include "tl-geometry.h"
#include "tl-technique.h"

typedef struct {
    const TlNode *conv;
    int32_t activation; /* the value explained */
    int32_t upright;    /* the last value on the way to it that has the convolution's layout */
} Layer;

typedef struct {
    Layer layer;
    TlGeometry geometry;
    float *values;
    /* Only if a transpose comes before the activation: each element's place before that, and room
     * for the activation and its gradient in that order. */
    float *places, *reordered;
} Cam;

static bool only_moves(const TlNode *node)
{
    return node->op == &tl_op_reshape || node->op == &tl_op_transpose;
}

/* The activation is the first non-linearity after the convolution, past any batch norm, bias,
 * residual sum or change of layout. Without one, the convolution's own output stands in. */
static Layer find_layer(const TlNetwork *network, const TlNode *conv)
{
    const size_t size = tl_graph_value_size(network, conv->output);
    Layer layer = {conv, conv->output, conv->output};
    for (;;) {
        const TlNode *next = tl_graph_sole_user(network, layer.activation);
        if (next == NULL || tl_graph_value_size(network, next->output) != size)
            break;
        const TlFamily family = next->op->family;
        if (family != TL_FAMILY_UNARY && family != TL_FAMILY_BINARY &&
            family != TL_FAMILY_BATCH_NORM && !only_moves(next))
            break;
        if (layer.upright == layer.activation && !only_moves(next))
            layer.upright = next->output;
        layer.activation = next->output;
        if (family == TL_FAMILY_UNARY)
            return layer;
    }
    return (Layer){conv, conv->output, conv->output};
}

/* Leaves out a grid of one cell, which shows nothing, and the second way into a residual sum. */
static GArray *list_layers(const TlNetwork *network)
{
    GArray *layers = g_array_new(FALSE, FALSE, sizeof(Layer));
    g_autofree bool *listed = g_new0(bool, tl_graph_n_values(network));
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        const TlShape *shape = &tl_graph_value(network, node->output)->shape;
        if (node->op != &tl_op_conv || (int64_t)tl_shape_size(shape) == shape->dims[1])
            continue;
        const Layer layer = find_layer(network, node);
        if (!listed[layer.activation])
            g_array_append_val(layers, layer);
        listed[layer.activation] = true;
    }
    return layers;
}

static GStrv name_layers(const GArray *layers)
{
    GStrv names = g_new0(char *, layers->len + 1);
    for (guint i = 0; i < layers->len; i++)
        names[i] = g_strdup(g_array_index(layers, Layer, i).conv->name);
    return names;
}

GStrv tl_explainer_layers(const TlNetwork *network)
{
    g_autoptr(TlNetwork) folded = tl_network_fold(network);
    g_autoptr(GArray) layers = list_layers(folded);
    return name_layers(layers);
}

static bool choose_layer(const TlExplainer *explainer, Layer *layer, GError **error)
{
    const char *wanted = explainer->method.layer;
    g_autoptr(GArray) layers = list_layers(explainer->network);
    if (layers->len == 0)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s needs a convolution with more than one position, and this network has "
                         "none; LRP, integrated gradients and occlusion apply to it"),
                       tl_method_title(explainer->method.kind));
    for (guint i = layers->len; i-- > 0;) {
        *layer = g_array_index(layers, Layer, i);
        if (*wanted == '\0' || g_str_equal(wanted, layer->conv->name))
            return true;
    }
    g_auto(GStrv) names = name_layers(layers);
    g_autofree char *known = g_strjoinv(", ", names);
    return tl_fail(error, TL_ERROR_MISMATCH, _("%s cannot explain a layer “%s” (it can: %s)"),
                   tl_method_title(explainer->method.kind), wanted, known);
}

/* Sends the numbers 0, 1, 2, ... through the transposes on the way to the activation. */
static void find_places(const TlNetwork *network, Cam *cam)
{
    const size_t size = tl_graph_value_size(network, cam->layer.activation);
    for (int32_t value = cam->layer.upright; value != cam->layer.activation;) {
        const TlNode *node = tl_graph_sole_user(network, value);
        value = node->output;
        if (node->op != &tl_op_transpose)
            continue;
        if (cam->places == NULL) {
            cam->places = g_new(float, size);
            cam->reordered = g_new(float, 2 * size);
            for (size_t i = 0; i < size; i++)
                cam->places[i] = (float)i;
        }
        TlCall call = tl_graph_call(network, node);
        call.in[0].data = memcpy(cam->reordered, cam->places, size * sizeof(float));
        call.out.data = cam->places;
        node->op->forward(&call);
    }
}

static void free_cam(void *state)
{
    Cam *cam = state;
    g_free(cam->values);
    g_free(cam->places);
    g_free(cam->reordered);
    g_free(cam);
}

static bool prepare(TlExplainer *explainer, GError **error)
{
    Cam *cam = explainer->state = g_new0(Cam, 1);
    if (!choose_layer(explainer, &cam->layer, error))
        return false;
    cam->geometry = tl_geometry_find(explainer->network, cam->layer.upright);
    cam->values = g_new(float, tl_shape_size(&cam->geometry.grid));
    find_places(explainer->network, cam);
    explainer->resolution = tl_geometry_resolution(&cam->geometry);
    explainer->pass =
        tl_pass_new_alone(explainer->network, &(TlPlanOptions){.tap = cam->layer.activation});
    return true;
}

static const float *in_conv_order(const Cam *cam, const float *values, size_t size, size_t slot)
{
    if (cam->places == NULL)
        return values;
    float *reordered = cam->reordered + slot * size;
    for (size_t i = 0; i < size; i++)
        reordered[(size_t)cam->places[i]] = values[i];
    return reordered;
}

/* Adds one channel's part. Its planes, one for each row, lie `stride` apart. */
static void add_channel(const TlShape *shape, const float *maps, const float *gradients,
                        bool elementwise, float *restrict values)
{
    const int64_t plane = tl_shape_span(shape, 2, shape->rank), stride = shape->dims[1] * plane;
    double sum = 0;
    for (int64_t row = 0; !elementwise && row < shape->dims[0]; row++)
        sum += tl_floats_sum(gradients + row * stride, plane);
    const float mean = (float)(sum / (double)(shape->dims[0] * plane));
    for (int64_t row = 0; row < shape->dims[0]; row++)
        for (int64_t i = 0, at = row * stride; i < plane; i++, at++)
            values[row * plane + i] += (elementwise ? gradients[at] : mean) * maps[at];
}

static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const Cam *cam = explainer->state;
    const TlShape *shape = &tl_graph_value(explainer->network, cam->layer.conv->output)->shape;
    const size_t size = tl_shape_size(shape), n_cells = tl_shape_size(&cam->geometry.grid);
    tl_explainer_backward(explainer, explainer->sign);
    const float *maps =
        in_conv_order(cam, tl_pass_data(explainer->pass, cam->layer.activation), size, 0);
    const float *gradients =
        in_conv_order(cam, tl_pass_gradient(explainer->pass, cam->layer.activation), size, 1);
    memset(cam->values, 0, n_cells * sizeof(float));
    for (int64_t channel = 0; channel < shape->dims[1]; channel++) {
        const int64_t first = channel * tl_shape_span(shape, 2, shape->rank);
        add_channel(shape, maps + first, gradients + first,
                    explainer->method.kind == TL_METHOD_HIRESCAM, cam->values);
    }
    for (size_t i = 0; i < n_cells; i++)
        cam->values[i] = cam->values[i] < 0 ? 0 : cam->values[i];
    tl_geometry_spread(&cam->geometry, cam->values, explainer->map);
    relevance->values = cam->values;
    relevance->spread = explainer->map;
}

const TlTechnique tl_technique_cam = {prepare, run, free_cam};
