/* Answers the questions that plots ask of a scene, and words their readouts. */
#include "tl-scene.h"

#include "tl-ticks.h"

#include <math.h>

#define DAY_S 86400

int64_t tl_scene_segment(const TlScene *scene)
{
    if (scene->analysis == NULL)
        return -1;
    return tl_segment_plan_find(scene->analysis->plan, scene->focus.time_s);
}

int64_t tl_scene_finding(const TlScene *scene)
{
    const int64_t segment = tl_scene_segment(scene);
    const int32_t channel = tl_scene_model_channel(scene, scene->focus.channel);
    const int32_t partner = tl_scene_model_channel(scene, scene->focus.partner);
    for (size_t i = 0; scene->summary != NULL && i < scene->summary->n_findings; i++) {
        const TlFinding *finding = &scene->summary->findings[i];
        const bool same_place = finding->channel < 0 ||
                                (finding->channel == channel && finding->partner == partner) ||
                                (finding->channel == partner && finding->partner == channel);
        if ((int64_t)finding->segment == segment && same_place)
            return (int64_t)i;
    }
    return -1;
}

const TlAttribution *tl_scene_attribution(const TlScene *scene, int64_t segment)
{
    if (segment < 0 || !tl_scene_has_heat(scene))
        return NULL;
    return tl_explanation_get(scene->explanation, (size_t)segment);
}

int32_t tl_scene_feature(const TlScene *scene)
{
    return scene->analysis != NULL &&
                   scene->focus.feature <= scene->analysis->model->recipe->axes.n_features
               ? (int32_t)scene->focus.feature - 1
               : -1;
}

bool tl_scene_has_heat(const TlScene *scene)
{
    return scene->explanation != NULL && scene->summary != NULL && scene->summary->n_done > 0;
}

TlColorScale tl_scene_heat_scale(const TlScene *scene, const TlPlotStyle *style, double limit)
{
    const double high = limit > 0 ? limit : 1;
    if (tl_method_is_signed(scene->explanation->method.kind))
        return (TlColorScale){&style->signed_heat, -high, high, scene->focus.opacity};
    return (TlColorScale){&style->heat, 0, high, scene->focus.opacity};
}

char *tl_explanation_title(const TlModelInfo *model, TlMethodKind kind, size_t class_index)
{
    /* Translators: a method and a class, as in "LRP for ADHD". */
    return g_strdup_printf(_("%s for %s"), tl_method_title(kind), model->classes[class_index]);
}

int32_t tl_scene_model_channel(const TlScene *scene, int32_t recording_channel)
{
    if (scene->analysis == NULL || recording_channel < 0)
        return -1;
    for (size_t i = 0; i < scene->analysis->model->recipe->n_channels; i++)
        if (scene->analysis->plan->channels[i] == (size_t)recording_channel)
            return (int32_t)i;
    return -1;
}

int32_t tl_scene_recording_channel(const TlScene *scene, int32_t model_channel)
{
    return model_channel < 0 ? -1 : (int32_t)scene->analysis->plan->channels[model_channel];
}

const TlLeftOut *tl_scene_left_out(const TlScene *scene, double time_s)
{
    for (size_t i = 0; scene->analysis != NULL && i < scene->analysis->plan->n_left_out; i++) {
        const TlLeftOut *left_out = &scene->analysis->plan->left_out[i];
        if (time_s >= left_out->segment.start_s && time_s < left_out->segment.end_s)
            return left_out;
    }
    return NULL;
}

bool tl_scene_segment_class(const TlScene *scene, size_t segment, size_t *class_index,
                            double *probability)
{
    double probabilities[TL_MAX_CLASSES];
    if (!tl_analysis_probabilities(scene->analysis, segment, probabilities))
        return false;
    *class_index = 0;
    for (size_t i = 1; i < scene->analysis->model->n_classes; i++)
        if (probabilities[i] > probabilities[*class_index])
            *class_index = i;
    *probability = probabilities[*class_index];
    return true;
}

void tl_focus_set_finding(TlFocus *focus, const TlAnalysis *analysis, const TlFinding *finding)
{
    const TlScene scene = {.analysis = analysis};
    const TlSegment shown = tl_segment_plan_shown(analysis->plan, finding->segment);
    focus->time_s = (finding->start_s + finding->end_s) / 2;
    if (focus->time_s < shown.start_s || focus->time_s >= shown.end_s)
        focus->time_s = (shown.start_s + shown.end_s) / 2;
    if (finding->channel >= 0)
        focus->channel = tl_scene_recording_channel(&scene, finding->channel);
    focus->partner = tl_scene_recording_channel(&scene, finding->partner);
    focus->band = finding->band;
    focus->mark_from_s = finding->start_s;
    focus->mark_to_s = finding->end_s;
}

static void clear_mark(void *data)
{
    const TlMark *mark = data;
    g_free((void *)mark->channels);
    g_free((void *)mark->text);
}

GArray *tl_marks_new(void)
{
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(TlMark));
    g_array_set_clear_func(marks, clear_mark);
    return marks;
}

void tl_marks_add(GArray *marks, const TlMark *mark)
{
    TlMark copy = *mark;
    copy.channels = g_memdup2(copy.channels, copy.n_channels * sizeof *copy.channels);
    copy.text = g_strdup(copy.text);
    g_array_append_val(marks, copy);
}

bool tl_mark_covers(const TlMark *mark, int32_t channel)
{
    for (size_t i = 0; i < mark->n_channels; i++)
        if (mark->channels[i] == channel)
            return true;
    return mark->n_channels == 0;
}

TlColor tl_mark_color(const TlMark *mark, const TlPlotStyle *style)
{
    return mark->artefact ? style->dim
                          : tl_color_from_oklch((TlOklch){style->dark ? 0.78 : 0.5, 0.16, 335});
}

double tl_scene_clock_s(const TlScene *scene)
{
    GDateTime *start = scene->recording->start;
    if (!scene->display.clock_time || start == NULL)
        return NAN;
    return 3600.0 * g_date_time_get_hour(start) + 60.0 * g_date_time_get_minute(start) +
           g_date_time_get_seconds(start);
}

char *tl_scene_format_time(const TlScene *scene, double time_s, double resolution_s)
{
    const double clock_s = tl_scene_clock_s(scene);
    return isnan(clock_s) ? tl_format_time(time_s, resolution_s)
                          : tl_format_clock(clock_s + time_s, resolution_s);
}

double tl_scene_parse_time_s(const TlScene *scene, const char *text)
{
    const double clock_s = tl_scene_clock_s(scene);
    const double duration_s = scene->recording->duration_s;
    double time_s = tl_parse_time_s(text, !isnan(clock_s));
    if (!isnan(clock_s)) {
        /* A start within a second is shown, and so typed, as that second. */
        time_s = fmod(time_s - floor(clock_s) + DAY_S, DAY_S) - (clock_s - floor(clock_s));
        const double days = round((scene->focus.time_s - time_s) / DAY_S);
        time_s += DAY_S * fmax(fmin(days, floor((duration_s - time_s) / DAY_S)), 0);
    }
    return time_s <= duration_s ? fmax(time_s, 0) : NAN;
}

void tl_hit_init(TlHit *hit)
{
    *hit = (TlHit){NAN, -1, -1, TL_BAND_NONE, g_string_new(NULL)};
}

void tl_hit_clear(TlHit *hit)
{
    g_string_free(g_steal_pointer(&hit->readout), TRUE);
}

void tl_hit_say(TlHit *hit, const char *format, ...)
{
    if (hit->readout->len > 0)
        g_string_append(hit->readout, "  ·  ");
    va_list args;
    va_start(args, format);
    g_string_append_vprintf(hit->readout, format, args);
    va_end(args);
}

void tl_hit_say_frequency(TlHit *hit, double frequency_hz, double nyquist_hz)
{
    const TlBand band = tl_band_of(frequency_hz);
    if (frequency_hz > nyquist_hz)
        tl_hit_say(hit, _("%.1f Hz (above Nyquist)"), frequency_hz);
    else if (band != TL_BAND_NONE)
        tl_hit_say(hit, _("%.1f Hz (%s)"), frequency_hz, tl_band_title(band));
    else
        tl_hit_say(hit, _("%.1f Hz"), frequency_hz);
}

void tl_hit_say_relevance(TlHit *hit, double relevance)
{
    g_autofree char *number = tl_format_number(relevance, 2);
    tl_hit_say(hit, _("relevance %s"), number);
}
