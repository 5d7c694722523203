/* Lines up the segments' samples and heat on the R peaks. */
#include "tl-mean-beat.h"

#include "tl-beats.h"
#include "tl-qrs.h"
#include "tl-stats.h"

#include <math.h>

#define MAX_SEGMENTS 300
/* One cycle is shown, this share of it before the R peak, and no more of a slow heart's. */
#define SHARE_BEFORE 0.38
#define MAX_CYCLE_S 1.1
#define MIN_CYCLE_S 0.4
#define P_FROM_S (-0.25)
#define QRS_FROM_S (-0.07)
#define QRS_TO_S 0.09
/* Bazett: the QT interval at one beat a second, which goes with the root of the cycle. */
#define LONG_QT_S 0.5

static const char *const wave_names[TL_N_WAVES][2] = {
    {"p", N_("P wave")}, {"qrs", N_("QRS complex")}, {"t", N_("ST and T wave")}};

static int64_t find_lead(const TlAnalysis *analysis, const TlRecording *recording)
{
    const TlRecipe *recipe = analysis->model->recipe;
    if (recipe->axes.rows != TL_AXIS_CHANNEL || recipe->axes.columns != TL_AXIS_TIME)
        return -1;
    for (size_t i = 0; i < recipe->n_channels; i++) {
        const size_t index = analysis->plan->channels[i];
        if (index < recording->n_channels && recording->channels[index].kind == TL_CHANNEL_ECG &&
            recording->channels[index].rate_hz >= TL_QRS_MIN_RATE_HZ)
            return (int64_t)i;
    }
    return -1;
}

bool tl_mean_beat_applies(const TlAnalysis *analysis, const TlExplanation *explanation,
                          const TlRecording *recording)
{
    const TlAttribution *first = tl_explanation_get(explanation, 0);
    return find_lead(analysis, recording) >= 0 && first != NULL &&
           (first->resolves & TL_RESOLVES_TIME);
}

static double usual_cycle_s(const TlBeats *beats)
{
    g_autofree double *intervals = g_new(double, beats->n_beats + 1);
    size_t count = 0;
    for (size_t i = 0; i < beats->n_beats; i++)
        if (!isnan(beats->beats[i].interval_s))
            intervals[count++] = beats->beats[i].interval_s;
    return fmax(fmin(tl_quantile(intervals, count, 0.5), MAX_CYCLE_S), MIN_CYCLE_S);
}

/* A beat near the segment's edge gives the part of it that lies inside. */
static void add_segment(TlMeanBeat *sums, size_t *counts, const TlBeats *beats,
                        const TlSegment *segment, const float *samples, size_t n_samples,
                        const TlHeat *heat)
{
    const double cycle_s = (double)sums->n_samples / sums->rate_hz;
    const double per_second = heat->n_columns / (segment->end_s - segment->start_s);
    for (size_t b = tl_beats_count_before(beats, segment->start_s - cycle_s);
         b < beats->n_beats && beats->beats[b].time_s < segment->end_s + cycle_s; b++) {
        const double peak_s = beats->beats[b].time_s;
        const int64_t first = llround((peak_s + sums->from_s - segment->start_s) * sums->rate_hz);
        sums->n_beats += peak_s >= segment->start_s && peak_s < segment->end_s;
        for (int64_t at = MAX(first, 0);
             at < MIN(first + (int64_t)sums->n_samples, (int64_t)n_samples); at++) {
            const size_t i = (size_t)(at - first);
            const size_t column = (2 * (size_t)at + 1) * heat->n_columns / (2 * n_samples);
            counts[i]++;
            sums->mean[i] += samples[at];
            sums->deviation[i] += (double)samples[at] * samples[at];
            sums->relevance[i] += tl_heat_get(heat, sums->channel, column) * per_second;
        }
    }
}

static void measure_waves(TlMeanBeat *beat, double cycle_s)
{
    const double edges_s[] = {fmax(P_FROM_S, beat->from_s), QRS_FROM_S, QRS_TO_S,
                              fmin(QRS_FROM_S + LONG_QT_S * sqrt(cycle_s), beat->from_s + cycle_s)};
    double positive = 0;
    for (size_t i = 0; i < beat->n_samples; i++)
        positive += fmax(beat->relevance[i], 0);
    for (size_t k = 0; k < TL_N_WAVES; k++) {
        TlWave *wave = &beat->waves[k];
        *wave = (TlWave){edges_s[k], edges_s[k + 1], 0, positive > 0 ? 0 : NAN};
        for (size_t i = 0; i < beat->n_samples; i++) {
            const double time_s = beat->from_s + (double)i / beat->rate_hz;
            if (time_s < wave->from_s || time_s >= wave->to_s)
                continue;
            wave->relevance += beat->relevance[i] / beat->rate_hz;
            wave->share += beat->relevance[i] > 0 ? beat->relevance[i] / positive : 0;
        }
    }
}

static TlMeanBeat *new_beat(size_t channel, double cycle_s, double rate_hz)
{
    const size_t n_samples = (size_t)MAX(cycle_s * rate_hz, 2);
    TlMeanBeat *beat = g_new(TlMeanBeat, 1);
    *beat = (TlMeanBeat){
        .channel = channel,
        .from_s = -round(SHARE_BEFORE * (double)n_samples) / rate_hz,
        .rate_hz = rate_hz,
        .n_samples = n_samples,
        .mean = g_new0(double, n_samples),
        .deviation = g_new0(double, n_samples),
        .relevance = g_new0(double, n_samples),
    };
    return beat;
}

TlMeanBeat *tl_mean_beat_new(const TlAnalysis *analysis, const TlExplanation *explanation,
                             const TlRecording *recording, const TlProgress *progress,
                             GError **error)
{
    if (!tl_mean_beat_applies(analysis, explanation, recording))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("A mean beat needs a model that reads the samples of an ECG lead, "
                              "and a method that tells moments apart."));
    const TlRecipe *recipe = analysis->model->recipe;
    const TlSegmentPlan *plan = analysis->plan;
    const size_t lead = (size_t)find_lead(analysis, recording);
    TlProgressPart part;
    g_autoptr(TlBeats) beats = tl_beats_new(recording, plan->channels[lead],
                                            tl_progress_part(&part, progress, 0, 0.2, NULL), error);
    if (beats == NULL)
        return NULL;

    const double cycle_s = usual_cycle_s(beats);
    g_autoptr(TlMeanBeat) beat = new_beat(lead, cycle_s, recipe->rate_hz);
    g_autofree size_t *counts = g_new0(size_t, beat->n_samples);
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    const size_t count = MIN(plan->n_segments, MAX_SEGMENTS);
    for (size_t i = 0; i < count; i++) {
        const size_t segment = i * plan->n_segments / count;
        const TlAttribution *attribution = tl_explanation_get(explanation, segment);
        if (!tl_progress_step(progress, 0.2 + 0.8 * (double)i / (double)count, _("Averaging"),
                              error) ||
            !tl_segment_plan_read(plan, recording, recipe, segment, signals, error))
            return NULL;
        if (attribution != NULL)
            add_segment(beat, counts, beats, &plan->segments[segment],
                        signals + lead * recipe->n_samples, recipe->n_samples, attribution->trace);
    }
    if (beat->n_beats == 0) {
        g_autofree char *name = g_filename_display_basename(recording->path);
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: no heartbeat was found in the analysed segments"), name);
    }
    for (size_t i = 0; i < beat->n_samples; i++) {
        const double n = (double)MAX(counts[i], 1);
        beat->mean[i] /= n;
        beat->deviation[i] = sqrt(fmax(beat->deviation[i] / n - beat->mean[i] * beat->mean[i], 0));
        beat->relevance[i] /= n;
    }
    measure_waves(beat, cycle_s);
    return g_steal_pointer(&beat);
}

void tl_mean_beat_free(TlMeanBeat *beat)
{
    g_free(beat->mean);
    g_free(beat->deviation);
    g_free(beat->relevance);
    g_free(beat);
}

const char *tl_wave_title(TlWaveKind kind)
{
    return _(wave_names[kind][1]);
}

char *tl_mean_beat_describe(const TlMeanBeat *beat)
{
    const TlWave *waves = beat->waves;
    if (isnan(waves[TL_WAVE_P].share))
        return g_strdup(_("No part of the mean beat speaks for this class."));
    return g_strdup_printf(_("Of the evidence in the mean beat, %.0f%% lies in the P wave, %.0f%% "
                             "in the QRS complex and %.0f%% in the ST segment and T wave."),
                           100 * waves[TL_WAVE_P].share, 100 * waves[TL_WAVE_QRS].share,
                           100 * waves[TL_WAVE_T].share);
}

JsonObject *tl_mean_beat_to_json(const TlMeanBeat *beat)
{
    JsonObject *json = json_object_new();
    json_object_set_int_member(json, "beats", (int64_t)beat->n_beats);
    tl_json_set_number(json, "from_s", beat->from_s);
    tl_json_set_number(json, "rate_hz", beat->rate_hz);
    JsonObject *waves = tl_json_add_object(json, "waves");
    for (size_t k = 0; k < TL_N_WAVES; k++) {
        JsonObject *wave = tl_json_add_object(waves, wave_names[k][0]);
        tl_json_set_number(wave, "from_s", beat->waves[k].from_s);
        tl_json_set_number(wave, "to_s", beat->waves[k].to_s);
        tl_json_set_number(wave, "relevance", beat->waves[k].relevance);
        tl_json_set_number(wave, "share", beat->waves[k].share);
    }
    tl_json_set_numbers(json, "mean", beat->mean, beat->n_samples);
    tl_json_set_numbers(json, "deviation", beat->deviation, beat->n_samples);
    tl_json_set_numbers(json, "relevance", beat->relevance, beat->n_samples);
    return json;
}
