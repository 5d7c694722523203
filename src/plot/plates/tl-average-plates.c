/* Chooses the plates that suit a model's input, and words their captions. */
#include "tl-average-plates.h"

#include "tl-beat-chart.h"
#include "tl-input-units.h"
#include "tl-mean-picture.h"
#include "tl-picture-chart.h"
#include "tl-ticks.h"
#include "tl-wording.h"

bool tl_average_applies(const TlAnalysis *analysis, const TlExplanation *explanation,
                        const TlRecording *recording)
{
    return tl_mean_beat_applies(analysis, explanation, recording) ||
           tl_mean_picture_applies(analysis->model->recipe);
}

static char *color_note(const TlAverageSource *source)
{
    return g_strdup_printf(tl_method_is_signed(source->explanation->method.kind)
                               ? _("Orange, above zero, speaks for %s, and blue against it.")
                               : _("Orange speaks for %s."),
                           source->analysis->model->classes[source->explanation->class_index]);
}

static bool add_beat(GPtrArray *plates, const TlAverageSource *source, const TlProgress *progress,
                     GError **error)
{
    TlMeanBeat *beat =
        tl_mean_beat_new(source->analysis, source->explanation, source->recording, progress, error);
    if (beat == NULL)
        return false;
    if (source->json != NULL)
        json_object_set_object_member(source->json, "mean_beat", tl_mean_beat_to_json(beat));
    const TlRecipe *recipe = source->analysis->model->recipe;
    const TlChannel *lead =
        &source->recording->channels[source->analysis->plan->channels[beat->channel]];
    const char *unit = tl_input_unit(recipe, lead);
    g_autofree char *shares = tl_mean_beat_describe(beat);
    g_autofree char *basis = g_strdup_printf(
        ngettext("From %zu beat in %s, filtered as the model reads it.",
                 "From %zu beats in %s, filtered as the model reads them; the grey band is one "
                 "standard deviation.",
                 beat->n_beats),
        beat->n_beats, lead->label);
    g_autofree char *colors = color_note(source);
    g_autofree char *caption =
        g_strjoin(" ", shares, colors, basis,
                  _("The waves are placed by the heart rate, not measured."), NULL);
    tl_plates_add(
        plates, _("Mean beat"), caption,
        tl_beat_chart_new(beat, unit, tl_method_is_signed(source->explanation->method.kind)));
    return true;
}

/* The caption ends with the chart's own words on its extremes. */
static void add_picture(GPtrArray *plates, const char *name, const char *note,
                        const TlPictureSource *picture)
{
    TlChart *chart = tl_picture_chart_new(picture);
    g_autofree char *caption =
        g_strjoin(" ", note, picture->feature < 0 ? chart->description->str : NULL, NULL);
    tl_plates_add(plates, name, caption, chart);
}

static void add_tables(GPtrArray *plates, const TlAverageSource *source, const TlMeanPicture *mean,
                       const char *scope)
{
    TlRecipe *recipe = source->analysis->model->recipe;
    g_autofree char *colors = color_note(source);
    for (int32_t feature = -1; feature < (int32_t)recipe->axes.n_features; feature++) {
        g_autofree char *name = g_strdup_printf(
            "%s · %s", scope,
            feature < 0 ? _("all features") : _(recipe->axes.features[feature].title));
        g_autofree char *meaning =
            feature < 0
                ? NULL
                : tl_input_describe_feature(source->analysis, source->recording, (size_t)feature);
        g_autofree char *note = g_strjoin(
            " ",
            feature < 0 ? _("In each cell: the relevance of all its features, then the feature "
                            "that gave most of it, with its value.")
                        : _("In each cell: this feature’s relevance, then its value."),
            colors, meaning, NULL);
        add_picture(plates, name, note,
                    &(TlPictureSource){recipe, mean->relevance, TL_TINT_RELEVANCE, _("Relevance"),
                                       false, mean->values, feature});
    }
}

static void add_maps(GPtrArray *plates, const TlAverageSource *source, const TlMeanPicture *mean)
{
    TlRecipe *recipe = source->analysis->model->recipe;
    const bool is_signed = tl_method_is_signed(source->explanation->method.kind);
    const bool alike = !(mean->resolves & TL_RESOLVES_CHANNELS);
    g_autofree char *basis = g_strdup_printf(
        ngettext("From %zu segment.", "The mean of %zu segments.", mean->n_segments),
        mean->n_segments);
    g_autofree char *colors = color_note(source);
    g_autofree char *note =
        g_strjoin(" ", basis, colors,
                  alike ? _("This method does not tell the channels apart.") : NULL, NULL);
    add_picture(plates, _("Mean relevance"), note,
                &(TlPictureSource){recipe, mean->relevance,
                                   is_signed ? TL_TINT_RELEVANCE : TL_TINT_POSITIVE_RELEVANCE,
                                   _("Relevance"), alike, NULL, -1});
    g_autofree char *remark = g_strjoin(
        " ", basis,
        recipe->n_levels > 0
            ? _("A mean of single trials’ decibels lies below zero even where nothing changes.")
            : NULL,
        NULL);
    g_autofree char *quantity =
        tl_input_quantity(recipe, tl_input_first_channel(source->analysis, source->recording));
    add_picture(plates, _("Mean input"), remark,
                &(TlPictureSource){recipe, mean->values, TL_TINT_INPUT, quantity, false, NULL, -1});
}

static bool add_pictures(GPtrArray *plates, const TlAverageSource *source,
                         const TlProgress *progress, GError **error)
{
    const TlAnalysis *analysis = source->analysis;
    const TlRecipe *recipe = analysis->model->recipe;
    g_autoptr(TlMeanPicture) mean =
        tl_mean_picture_new(analysis, source->explanation, source->recording, 0,
                            analysis->plan->n_segments, progress, error);
    if (mean == NULL)
        return false;
    if (source->json != NULL)
        json_object_set_object_member(source->json, "mean_input",
                                      tl_mean_picture_to_json(mean, recipe));
    if (recipe->axes.columns != TL_AXIS_FEATURE) {
        add_maps(plates, source, mean);
        return true;
    }
    add_tables(plates, source, mean, _("Mean of the recording"));
    if (source->segment < 0)
        return true;
    g_autoptr(TlMeanPicture) one = tl_mean_picture_new(
        analysis, source->explanation, source->recording, (size_t)source->segment, 1, NULL, error);
    const TlSegment *segment = &analysis->plan->segments[source->segment];
    g_autofree char *time = tl_format_time_range(segment->start_s, segment->end_s);
    if (one != NULL)
        add_tables(plates, source, one, time);
    return one != NULL;
}

static void add_limits(TlPlate *plate, const TlAverageSource *source)
{
    g_autoptr(TlSummary) summary = tl_summary_new(source->analysis, source->explanation);
    g_autofree char *limits = tl_wording_limits(source->explanation, summary);
    g_autofree char *caption = plate->caption;
    plate->caption = g_strchomp(g_strjoin(" ", caption, limits, NULL));
}

GPtrArray *tl_average_plates_new(const TlAverageSource *source, const TlProgress *progress,
                                 GError **error)
{
    if (!tl_average_applies(source->analysis, source->explanation, source->recording))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("The segments of %s begin at no particular moment, so their mean "
                              "would show nothing."),
                            source->analysis->model->name);
    g_autoptr(GPtrArray) plates = tl_plates_new();
    const bool done = tl_mean_beat_applies(source->analysis, source->explanation, source->recording)
                          ? add_beat(plates, source, progress, error)
                          : add_pictures(plates, source, progress, error);
    if (done)
        add_limits(plates->pdata[0], source);
    return done ? g_steal_pointer(&plates) : NULL;
}
