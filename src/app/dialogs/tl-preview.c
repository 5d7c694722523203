/* Reads and draws the import dialog's traces, each on a scale of its own. */
#include "tl-preview.h"

#include "tl-polyline.h"
#include "tl-ticks.h"

#include <math.h>

#define MAX_CHANNELS 32
#define MAX_SAMPLES 20000
#define SHOWN_S 10
#define SHOWN_SAMPLES_WITHOUT_RATE 1000
#define TICK_SPACING_PX 60

struct TlPreview {
    TlRecording *recording;
    size_t n_channels;
    double *samples; /* a row of MAX_SAMPLES for each channel */
};

TlPreview *tl_preview_new(TlRecording *recording, GError **error)
{
    const size_t n_channels = MIN(recording->n_channels, MAX_CHANNELS);
    g_autofree double *samples = g_new(double, n_channels *MAX_SAMPLES);
    size_t channels[MAX_CHANNELS];
    for (size_t c = 0; c < n_channels; c++)
        channels[c] = c;
    if (!tl_recording_read(recording, channels, n_channels, 0, MAX_SAMPLES, samples, error))
        return NULL;
    TlPreview *preview = g_new(TlPreview, 1);
    *preview = (TlPreview){tl_recording_ref(recording), n_channels, g_steal_pointer(&samples)};
    return preview;
}

void tl_preview_free(TlPreview *preview)
{
    tl_recording_unref(preview->recording);
    g_free(preview->samples);
    g_free(preview);
}

/* `span` samples fill the lane's width. */
static void draw_trace(TlCanvas *canvas, TlRect lane, const double *samples, double span)
{
    const size_t count = (size_t)MIN(ceil(span), MAX_SAMPLES);
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = isfinite(samples[i]) ? MIN(low, samples[i]) : low;
        high = isfinite(samples[i]) ? MAX(high, samples[i]) : high;
    }
    g_autofree TlPoint *points = g_new(TlPoint, count);
    for (size_t i = 0; i < count; i++) {
        const double level = high > low ? (samples[i] - low) / (high - low) : 0.5;
        points[i] = (TlPoint){
            lane.x + lane.width * (double)i / span,
            isfinite(samples[i] + level) ? tl_rect_bottom(lane) - lane.height * level : NAN,
        };
    }
    tl_polyline_draw(canvas, tl_rect_inset(lane, 0, -1, 0, -1), points, count, 1,
                     canvas->style->ink);
}

static void draw_axis(TlCanvas *canvas, TlRect plot, double length, const char *title)
{
    const double step = tl_round_down(2 * length * TICK_SPACING_PX / plot.width);
    for (int32_t i = 0; i * step <= length; i++) {
        const double x = plot.x + plot.width * i * step / length;
        g_autofree char *text = tl_format_number(i * step, 5);
        tl_canvas_vertical(canvas, x, plot.y, tl_rect_bottom(plot) + 3, canvas->style->grid);
        tl_canvas_text(canvas, x, tl_rect_bottom(plot) + 12, (TlText){.align = 0.5}, text);
    }
    tl_canvas_text(canvas, plot.x + plot.width / 2, tl_rect_bottom(plot) + 28,
                   (TlText){.align = 0.5}, title);
}

void tl_preview_draw(const TlPreview *preview, TlCanvas *canvas, TlRect area,
                     const char *const *labels, double rate_hz)
{
    if (preview->n_channels == 0)
        return;
    const TlChannel *channels = preview->recording->channels;
    const TlRect plot = tl_rect_inset(area, 66, 12, 22, 42);
    const double wanted = rate_hz > 0 ? SHOWN_S * rate_hz : SHOWN_SAMPLES_WITHOUT_RATE;
    const double span = MAX(MIN(wanted, (double)MIN(channels[0].n_samples, MAX_SAMPLES)), 1);
    draw_axis(canvas, plot, rate_hz > 0 ? span / rate_hz : span,
              rate_hz > 0 ? _("Time (s)") : _("Samples"));

    const size_t n_labels = labels != NULL ? g_strv_length((char **)labels) : 0;
    const double pitch = plot.height / (double)preview->n_channels;
    for (size_t c = 0; c < preview->n_channels; c++) {
        const TlRect lane = {plot.x, plot.y + pitch * ((double)c + 0.05), plot.width, pitch * 0.9};
        const bool named = labels == NULL || c < n_labels;
        g_autofree char *number = g_strdup_printf("%zu", c + 1);
        const char *label = labels == NULL ? channels[c].label : named ? labels[c] : number;
        const TlText look = {
            .align = 1, .max_width = 54, .color = named ? &canvas->style->ink : NULL};
        tl_canvas_text(canvas, plot.x - 8, lane.y + lane.height / 2, look, label);
        draw_trace(canvas, lane, preview->samples + c * MAX_SAMPLES,
                   span * channels[c].rate_hz / channels[0].rate_hz);
    }
}
