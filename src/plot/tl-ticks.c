/* Chooses ticks and writes their labels. */
#include "tl-ticks.h"

#include <math.h>

double tl_round_down(double limit)
{
    const double generous = limit * (1 + 1e-9);
    const double decade = pow(10, floor(log10(generous)));
    const double lead = generous / decade;
    return decade * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1);
}

double tl_time_step_s(double least_s)
{
    static const double steps_s[] = {0.001, 0.002, 0.005, 0.01, 0.02, 0.05,  0.1,   0.2,  0.5,
                                     1,     2,     5,     10,   15,   30,    60,    120,  300,
                                     600,   900,   1800,  3600, 7200, 10800, 21600, 43200};
    for (size_t i = 0; i < G_N_ELEMENTS(steps_s); i++)
        if (steps_s[i] >= least_s)
            return steps_s[i];
    return 86400 * ceil(least_s / 86400);
}

static char *format_time(double time_s, double resolution_s, bool clock)
{
    const int32_t decimals = (int32_t)CLAMP(ceil(-log10(resolution_s) - 1e-9), 0, 3);
    const int64_t per_second = llround(pow(10, decimals));
    const int64_t count = llround(CLAMP(time_s, 0, 1e15) * (double)per_second);
    const int64_t minutes = count / per_second / 60;
    const double seconds = (double)(count % (60 * per_second)) / (double)per_second;
    const int32_t width = decimals > 0 ? decimals + 3 : 2;
    if (clock)
        return g_strdup_printf("%02d:%02d:%0*.*f", (int)(minutes / 60 % 24), (int)(minutes % 60),
                               width, decimals, seconds);
    if (minutes < 60)
        return g_strdup_printf("%d:%0*.*f", (int)minutes, width, decimals, seconds);
    return g_strdup_printf("%" G_GINT64_FORMAT ":%02d:%0*.*f", minutes / 60, (int)(minutes % 60),
                           width, decimals, seconds);
}

char *tl_format_time(double time_s, double resolution_s)
{
    return format_time(time_s, resolution_s, false);
}

char *tl_format_clock(double time_s, double resolution_s)
{
    return format_time(time_s, resolution_s, true);
}

char *tl_format_duration(double duration_s)
{
    if (duration_s >= 99.95)
        return tl_format_time(duration_s, 1);
    const bool brief = duration_s < 0.9995;
    g_autofree char *number = tl_format_number(brief ? 1000 * duration_s : duration_s, 3);
    return g_strdup_printf(brief ? _("%s ms") : _("%s s"), number);
}

double tl_parse_time_s(const char *text, bool clock)
{
    if (!g_regex_match_simple("^ *[0-9]{1,9}(:[0-5]?[0-9]){0,2}([.,][0-9]{1,9})? *$", text, 0, 0))
        return NAN;
    g_autofree char *plain = g_strdelimit(g_strdup(text), ",", '.');
    g_auto(GStrv) parts = g_strsplit(plain, ":", -1);
    double time_s = 0;
    size_t count = 0;
    for (; parts[count] != NULL; count++)
        time_s = 60 * time_s + g_ascii_strtod(parts[count], NULL);
    if (!clock)
        return time_s;
    time_s *= count == 2 ? 60 : 1;
    return count > 1 && time_s < 86400 ? time_s : NAN;
}

char *tl_format_time_range(double from_s, double to_s)
{
    const bool whole = fabs(from_s - round(from_s)) + fabs(to_s - round(to_s)) < 0.05;
    g_autofree char *from = tl_format_time(from_s, whole ? 1 : 0.1);
    g_autofree char *to = tl_format_time(to_s, whole ? 1 : 0.1);
    return g_strconcat(from, "–", to, NULL);
}

char *tl_format_number(double value, int32_t n_digits)
{
    if (fabs(value) < 1e-300 || !isfinite(value))
        return g_strdup(isfinite(value) ? "0" : "—");
    /* Rounded first, since that may carry into the next power of ten. Whole digits are kept. */
    const double unit = pow(10, MIN(floor(log10(fabs(value))) + 1 - n_digits, 0));
    const double size = round(fabs(value) / unit) * unit;
    const char *sign = value < 0 ? "−" : "";
    const int32_t exponent = (int32_t)floor(log10(size) + 1e-9);
    if (exponent < -3 || exponent > 5)
        return g_strdup_printf("%s%.*ge%s%d", sign, n_digits, size / pow(10, exponent),
                               exponent < 0 ? "−" : "", ABS(exponent));
    if (exponent >= n_digits - 1)
        return g_strdup_printf("%s%.0f", sign, size);
    return g_strdup_printf("%s%.*g", sign, n_digits, size);
}

double tl_frequency_fraction(const double *frequencies_hz, size_t count, double frequency_hz)
{
    const double direction = frequencies_hz[count - 1] >= frequencies_hz[0] ? 1 : -1;
    if (direction * (frequency_hz - frequencies_hz[0]) < 0)
        return 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const double step_hz = frequencies_hz[i + 1] - frequencies_hz[i];
        if (step_hz != 0 && direction * (frequency_hz - frequencies_hz[i + 1]) <= 0)
            return ((double)i + 0.5 + (frequency_hz - frequencies_hz[i]) / step_hz) / (double)count;
    }
    return 1;
}

size_t tl_frequency_ticks(const double *frequencies_hz, size_t count, double spacing,
                          TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS])
{
    /* By preference, for the earlier crowd out the later. */
    static const double wanted_hz[TL_MAX_FREQUENCY_TICKS] = {10, 30, 20, 50, 40, 60, 100, 200,
                                                             5,  3,  4,  7,  2,  1,  300, 500};
    size_t n_ticks = 0;
    for (size_t i = 0; i < TL_MAX_FREQUENCY_TICKS; i++) {
        const double fraction = tl_frequency_fraction(frequencies_hz, count, wanted_hz[i]);
        bool fits = fraction > 0 && fraction < 1;
        for (size_t k = 0; k < n_ticks; k++)
            fits = fits && fabs(ticks[k].fraction - fraction) >= spacing;
        if (fits)
            ticks[n_ticks++] = (TlFrequencyTick){wanted_hz[i], fraction};
    }
    return n_ticks;
}
