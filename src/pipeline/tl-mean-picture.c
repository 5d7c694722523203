/* The values are computed again; the relevance comes from the grids that an analysis keeps. */
#include "tl-mean-picture.h"

#include "tl-representation.h"

#define MAX_SEGMENTS 400

bool tl_mean_picture_applies(const TlRecipe *recipe)
{
    return recipe->axes.columns != TL_AXIS_TIME || recipe->events != NULL ||
           recipe->baseline_samples > 0;
}

void tl_picture_add_heat(float *picture, const TlAxes *axes, const TlHeat *heat)
{
    const size_t n_rows = tl_axes_length(axes, axes->rows);
    const size_t n_columns = tl_axes_length(axes, axes->columns);
    const float share = (float)heat->n_rows * (float)heat->n_columns / (float)(n_rows * n_columns);
    for (size_t row = 0; row < n_rows; row++)
        for (size_t column = 0; column < n_columns; column++)
            *picture++ += share * tl_heat_get(heat, row * heat->n_rows / n_rows,
                                              column * heat->n_columns / n_columns);
}

TlMeanPicture *tl_mean_picture_new(const TlAnalysis *analysis, const TlExplanation *explanation,
                                   const TlRecording *recording, size_t first, size_t count,
                                   const TlProgress *progress, GError **error)
{
    TlRecipe *recipe = analysis->model->recipe;
    const size_t size = tl_recipe_input_size(recipe);
    g_autoptr(TlMeanPicture) mean = g_new(TlMeanPicture, 1);
    *mean = (TlMeanPicture){g_new0(float, size), g_new0(float, size)};
    g_autoptr(TlRepresentation) representation = tl_representation_new(recipe);
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    g_autofree float *picture = g_new(float, size);
    const size_t n_taken = MIN(count, MAX_SEGMENTS);
    for (size_t i = 0; i < n_taken; i++) {
        const size_t segment = first + i * count / n_taken;
        const TlAttribution *attribution = tl_explanation_get(explanation, segment);
        if (attribution == NULL)
            continue;
        if (!tl_progress_step(progress, (double)i / (double)n_taken, _("Averaging"), error) ||
            !tl_segment_plan_read(analysis->plan, recording, recipe, segment, signals, error))
            return NULL;
        tl_representation_run(representation, signals, picture);
        for (size_t k = 0; k < size; k++)
            mean->values[k] += picture[k];
        tl_picture_add_heat(mean->relevance, &recipe->axes, attribution->input);
        mean->resolves = attribution->resolves;
        mean->n_segments++;
    }
    if (mean->n_segments == 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("No segment has been explained yet."));
    for (size_t k = 0; k < size; k++) {
        mean->values[k] /= (float)mean->n_segments;
        mean->relevance[k] /= (float)mean->n_segments;
    }
    return g_steal_pointer(&mean);
}

void tl_mean_picture_free(TlMeanPicture *picture)
{
    g_free(picture->values);
    g_free(picture->relevance);
    g_free(picture);
}

static void set_floats(JsonObject *json, const char *key, const float *values, size_t count)
{
    g_autofree double *wide = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        wide[i] = values[i];
    tl_json_set_numbers(json, key, wide, count);
}

JsonObject *tl_mean_picture_to_json(const TlMeanPicture *picture, const TlRecipe *recipe)
{
    const TlAxes *axes = &recipe->axes;
    JsonObject *json = json_object_new();
    json_object_set_int_member(json, "segments", (int64_t)picture->n_segments);
    tl_json_set_strings(json, "channels", (const char *const *)recipe->channels);
    tl_json_set_numbers(json, "frequencies_hz", axes->frequencies_hz, axes->n_frequencies);
    JsonArray *features = tl_json_add_array(json, "features");
    for (size_t i = 0; i < axes->n_features; i++)
        json_array_add_string_element(features, axes->features[i].name);
    const TlShape shape = tl_layout_default(recipe).shape;
    JsonArray *dims = tl_json_add_array(json, "shape");
    for (int32_t i = 0; i < shape.rank; i++)
        json_array_add_int_element(dims, shape.dims[i]);
    set_floats(json, "values", picture->values, tl_recipe_input_size(recipe));
    set_floats(json, "relevance", picture->relevance, tl_recipe_input_size(recipe));
    return json;
}
