/* A picture is up to four nested dimensions (channel, frequency, time). A network may group them
 * into axes in any way that keeps their order, so both are compared as ranges of strides. */
#include "tl-layout.h"

#include "tl-attribution.h"

#define MAX_EPOCH_TIMES 32

typedef struct {
    TlAxisKind kind; /* a channel, a frequency, a time or a feature */
    int64_t length;
    int64_t stride;
} Dimension;

typedef struct {
    Dimension items[4];
    int32_t count;
} Dimensions;

static void add_axis(Dimensions *dimensions, const TlAxes *axes, TlAxisKind kind)
{
    if (kind == TL_AXIS_CHANNEL_FREQUENCY || kind == TL_AXIS_FREQUENCY_CHANNEL) {
        const bool channel_first = kind == TL_AXIS_CHANNEL_FREQUENCY;
        add_axis(dimensions, axes, channel_first ? TL_AXIS_CHANNEL : TL_AXIS_FREQUENCY);
        add_axis(dimensions, axes, channel_first ? TL_AXIS_FREQUENCY : TL_AXIS_CHANNEL);
    } else if (kind != TL_AXIS_NONE) {
        const int64_t length = (int64_t)tl_axes_length(axes, kind);
        for (int32_t i = 0; i < dimensions->count; i++)
            dimensions->items[i].stride *= length;
        dimensions->items[dimensions->count++] = (Dimension){kind, length, 1};
    }
}

static Dimensions dimensions_of(const TlAxes *axes, bool transposed)
{
    Dimensions dimensions = {0};
    add_axis(&dimensions, axes, transposed ? axes->columns : axes->rows);
    add_axis(&dimensions, axes, transposed ? axes->rows : axes->columns);
    return dimensions;
}

static TlShape nested_shape(const TlAxes *axes)
{
    const Dimensions dimensions = dimensions_of(axes, false);
    TlShape shape = {dimensions.count, {0}};
    for (int32_t i = 0; i < dimensions.count; i++)
        shape.dims[i] = dimensions.items[i].length;
    return shape;
}

static TlShape picture_shape(const TlAxes *axes, bool transposed)
{
    const int64_t n_rows = (int64_t)tl_axes_length(axes, axes->rows);
    const int64_t n_columns = (int64_t)tl_axes_length(axes, axes->columns);
    return transposed ? (TlShape){2, {n_columns, n_rows}} : (TlShape){2, {n_rows, n_columns}};
}

TlLayout tl_layout_default(const TlRecipe *recipe)
{
    const TlShape nested = nested_shape(&recipe->axes);
    if (nested.rank == 1 || nested.rank == 3)
        return (TlLayout){nested, false};
    const TlShape picture = picture_shape(&recipe->axes, false);
    /* A first kernel of one dimension takes the rows as its channels. */
    JsonArray *kernel = tl_json_get_array(tl_json_object_at(recipe->layers, 0), "kernel", NULL);
    return (TlLayout){tl_json_length(kernel) == 1 ? picture : tl_shape_prepend(&picture, 1), false};
}

/* Whether the shapes agree from these axes on, dimensions of 1 aside. Fills in free ones. */
static bool match(TlShape *declared, int32_t at, const TlShape *wanted, int32_t wanted_at)
{
    while (wanted_at < wanted->rank && wanted->dims[wanted_at] == 1)
        wanted_at++;
    if (at == declared->rank)
        return wanted_at == wanted->rank;
    const int64_t given = declared->dims[at];
    if ((given == 1 || given < 0) && match(declared, at + 1, wanted, wanted_at)) {
        declared->dims[at] = 1;
        return true;
    }
    if (wanted_at < wanted->rank && (given < 0 || given == wanted->dims[wanted_at]) &&
        match(declared, at + 1, wanted, wanted_at + 1)) {
        declared->dims[at] = wanted->dims[wanted_at];
        return true;
    }
    return false;
}

bool tl_layout_fit(TlLayout *layout, const TlRecipe *recipe, const TlShape *declared,
                   GError **error)
{
    const TlAxes *axes = &recipe->axes;
    const TlLayout candidates[] = {
        {picture_shape(axes, false), false},
        {nested_shape(axes), false},
        {picture_shape(axes, true), true},
        {{1, {(int64_t)tl_recipe_input_size(recipe)}}, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++) {
        *layout = (TlLayout){*declared, candidates[i].transposed};
        if (match(&layout->shape, 0, &candidates[i].shape, 0))
            return true;
    }
    g_autofree char *takes = tl_shape_to_string(declared);
    g_autofree char *gives = tl_shape_to_string(&candidates[0].shape);
    return tl_fail(error, TL_ERROR_MISMATCH, _("the network takes %s, but the recipe gives %s"),
                   takes, gives);
}

static const float *transpose(const float *in, const TlShape *shape, float *out)
{
    const int64_t n_rows = shape->dims[0];
    const int64_t n_columns = shape->dims[1];
    for (int64_t row = 0; row < n_rows; row++)
        for (int64_t column = 0; column < n_columns; column++)
            out[column * n_rows + row] = in[row * n_columns + column];
    return out;
}

const float *tl_layout_to_input(const TlLayout *layout, const TlAxes *axes, const float *picture,
                                float *scratch)
{
    const TlShape shape = picture_shape(axes, false);
    return layout->transposed ? transpose(picture, &shape, scratch) : picture;
}

const float *tl_layout_to_picture(const TlLayout *layout, const TlAxes *axes, const float *input,
                                  float *scratch)
{
    const TlShape shape = picture_shape(axes, true);
    return layout->transposed ? transpose(input, &shape, scratch) : input;
}

static bool is_epoch(const TlAxes *axes)
{
    return axes->columns == TL_AXIS_TIME && axes->n_times <= MAX_EPOCH_TIMES;
}

static int64_t stride_of(const TlShape *shape, int32_t axis)
{
    int64_t stride = 1;
    while (++axis < shape->rank)
        stride *= shape->dims[axis];
    return stride;
}

/* How many elements a run of `count_a` at `stride_a` and one of `count_b` at `stride_b` share. */
static int64_t overlap(int64_t stride_a, int64_t count_a, int64_t stride_b, int64_t count_b)
{
    const int64_t stride = MAX(stride_a, stride_b);
    return (MIN(stride_a * count_a, stride_b * count_b) + stride - 1) / stride;
}

/* Into how many steps the frequencies must be told apart for a band to be named. An epoch's small
 * picture spans few bands, in even ratios. */
static int64_t least_steps(const TlAxes *axes)
{
    return is_epoch(axes) ? 7 : 12;
}

uint32_t tl_layout_resolves(const TlLayout *layout, const TlAxes *axes,
                            const TlResolution *resolution)
{
    const Dimensions dimensions = dimensions_of(axes, layout->transposed);
    uint32_t resolves = 0;
    bool sharp = true;
    for (int32_t i = 0; i < dimensions.count; i++) {
        const Dimension *dimension = &dimensions.items[i];
        int64_t blur = 1;
        for (int32_t axis = 0; axis < layout->shape.rank; axis++)
            blur *= overlap(dimension->stride, dimension->length, stride_of(&layout->shape, axis),
                            MAX(resolution->cell[axis], 1));
        sharp = sharp && blur == 1;
        if (dimension->kind == TL_AXIS_CHANNEL && (blur == 1 || 2 * blur <= dimension->length))
            resolves |= TL_RESOLVES_CHANNELS;
        if (dimension->kind == TL_AXIS_FREQUENCY &&
            (blur == 1 || least_steps(axes) * blur <= dimension->length))
            resolves |= TL_RESOLVES_BANDS;
        if (dimension->kind == TL_AXIS_TIME && blur < dimension->length)
            resolves |= TL_RESOLVES_TIME;
    }
    /* Only relevance that belongs to single entries can follow them back to time. */
    return axes->is_correlation && sharp ? resolves | TL_RESOLVES_TIME : resolves;
}

static int64_t piece_length(const TlAxes *axes, const Dimension *dimension)
{
    if (dimension->kind == TL_AXIS_TIME)
        return (dimension->length + 7) / 8;
    if (dimension->kind != TL_AXIS_FREQUENCY || axes->columns == TL_AXIS_FEATURE)
        return 1;
    if (is_epoch(axes))
        return MAX(dimension->length / least_steps(axes), 1);
    return axes->rows == TL_AXIS_CHANNEL_FREQUENCY ? dimension->length
                                                   : (dimension->length + 15) / 16;
}

TlMethod tl_layout_adapt_method(const TlLayout *layout, const TlRecipe *recipe,
                                const TlMethod *method)
{
    const TlAxes *axes = &recipe->axes;
    const Dimensions dimensions = dimensions_of(axes, layout->transposed);
    TlMethod adapted = *method;
    adapted.random_starts = tl_recipe_has_random_starts(recipe);
    for (int32_t axis = 0; axis < layout->shape.rank; axis++) {
        adapted.patch[axis] = 1;
        for (int32_t i = 0; i < dimensions.count; i++)
            adapted.patch[axis] *=
                overlap(dimensions.items[i].stride, piece_length(axes, &dimensions.items[i]),
                        stride_of(&layout->shape, axis), layout->shape.dims[axis]);
    }
    return adapted;
}
