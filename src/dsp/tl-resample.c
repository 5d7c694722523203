/* Resampling with libsamplerate's windowed sinc, which adds no delay. */
#include "tl-resample.h"

#include <math.h>
#include <samplerate.h>

#define CONVERTER SRC_SINC_MEDIUM_QUALITY
/* That converter's filter spans 45.7 periods of the lower rate on each side. */
#define HALF_FILTER_PERIODS 47

bool tl_resample_is_possible(double from_hz, double to_hz)
{
    return from_hz > 0 && isfinite(to_hz / from_hz) && src_is_valid_ratio(to_hz / from_hz);
}

size_t tl_resample_margin_samples(double from_hz, double to_hz)
{
    return from_hz == to_hz ? 0 : (size_t)ceil(HALF_FILTER_PERIODS * fmax(1, from_hz / to_hz));
}

void tl_resample(const float *in, size_t n_in, double from_hz, float *out, size_t n_out,
                 double to_hz)
{
    g_assert(n_in > 0 && tl_resample_is_possible(from_hz, to_hz));
    if (from_hz == to_hz) {
        for (size_t k = 0; k < n_out; k++)
            out[k] = in[MIN(k, n_in - 1)];
        return;
    }

    /* The library puts zeros before the input. Measured from in[0], those zeros hold it. */
    size_t n_held = (size_t)ceil((double)(n_out + 1) * from_hz / to_hz) +
                    tl_resample_margin_samples(from_hz, to_hz);
    g_autofree float *held = g_new(float, n_held);
    for (size_t i = 0; i < n_held; i++)
        held[i] = in[MIN(i, n_in - 1)] - in[0];

    SRC_DATA data = {
        .data_in = held,
        .input_frames = (long)n_held,
        .data_out = out,
        .output_frames = (long)n_out,
        .src_ratio = to_hz / from_hz,
    };
    int status = src_simple(&data, CONVERTER, 1);
    /* With a valid ratio only a failed allocation is left, which ends a GLib program anyway. */
    if (status != 0)
        g_error("libsamplerate: %s", src_strerror(status));
    g_assert((size_t)data.output_frames_gen == n_out);
    for (size_t k = 0; k < n_out; k++)
        out[k] += in[0];
}
