/* A table's time column: clock times, the rate that they imply, and gaps. */
#include "tl-table.h"

#include <math.h>

#define BLOCK 4096
#define DAY_S 86400.0
/* Packets from a wireless headset can be held up this long without any being lost. */
#define MIN_GAP_IN_JITTER_S 1.0

/* Reads up to `max_digits` digits, and then one of `marks`. */
static bool take(const char **at, size_t max_digits, const char *marks, int64_t *value)
{
    const size_t length = strspn(*at, "0123456789");
    if (length == 0 || length > max_digits || (*at)[length] == '\0' ||
        !strchr(marks, (*at)[length]))
        return false;
    *value = g_ascii_strtoll(*at, NULL, 10);
    *at += length + 1;
    return true;
}

/* Only an ISO date is believed. Day and month in any other order cannot be told apart, and the
 * time of day is enough for a rate. */
static double take_date_s(const char **text)
{
    const char *at = *text;
    int64_t part[3];
    if (!take(&at, 4, "-/.", &part[0]) || !take(&at, 2, "-/.", &part[1]) ||
        !take(&at, 4, " T", &part[2]))
        return 0;
    *text = at + strspn(at, " ");
    if (part[0] < 1970 || part[2] > 31 ||
        !g_date_valid_dmy((GDateDay)part[2], (GDateMonth)part[1], (GDateYear)part[0]))
        return 0;
    GDate date;
    g_date_clear(&date, 1);
    g_date_set_dmy(&date, (GDateDay)part[2], (GDateMonth)part[1], (GDateYear)part[0]);
    const double days_before_1970 = 719163;
    return (g_date_get_julian(&date) - days_before_1970) * DAY_S;
}

double tl_table_parse_clock(const char *cell)
{
    const char *at = cell + strspn(cell, "'[");
    const double date_s = take_date_s(&at);
    int64_t hours = 0;
    int64_t minutes = 0;
    if (!take(&at, 4, ":", &minutes))
        return NAN;
    const int64_t first = minutes;
    if (take(&at, 2, ":", &minutes))
        hours = first;
    char seconds[24];
    const size_t length = strspn(at, "0123456789.,");
    g_strlcpy(seconds, at, MIN(length + 1, sizeof seconds));
    at += length + strspn(at + length, " ");
    if (tl_text_is_one_of(at, "am|pm"))
        hours = hours % 12 + (g_ascii_tolower(*at) == 'p' ? 12 : 0);
    else if (at[strspn(at, "Z+-:0123456789]'")] != '\0' || *at == ':')
        return NAN;
    return date_s + (double)(hours * 3600 + minutes * 60) + tl_text_number(seconds);
}

typedef struct {
    double first;  /* the first time, in the column's unit */
    double median; /* of the first steps */
    double mean;
    double smallest_rise;
    size_t n_steps;
    size_t n_short;
    size_t n_long;
} Steps;

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static Steps study_steps(double *times, size_t count)
{
    Steps steps = {.first = times[0]};
    for (size_t i = 1; i < count; i++) {
        const double step = times[i] - times[i - 1];
        if (isfinite(step))
            times[steps.n_steps++] = step;
    }
    qsort(times, steps.n_steps, sizeof *times, compare_numbers);
    steps.median = steps.n_steps > 0 ? times[(steps.n_steps - 1) / 2] : 0;
    for (size_t i = 0; i < steps.n_steps; i++) {
        steps.mean += times[i] / (double)steps.n_steps;
        steps.n_short += fabs(times[i]) <= 0.45 * steps.median;
        steps.n_long += times[i] > 1.6 * steps.median;
        if (steps.smallest_rise == 0 && times[i] > 0)
            steps.smallest_rise = times[i];
    }
    return steps;
}

/* Seconds a unit, or 0 if there is no telling: a step of 4 may be seconds or milliseconds. */
static double find_unit_s(const char *unit, const Steps *steps, double stated_hz)
{
    static const struct {
        const char *names;
        double seconds;
    } units[] = {
        {"clock|s|sec|secs|second|seconds", 1},
        {"ms|msec|millisecond|milliseconds", 1e-3},
        {"us|µs|μs", 1e-6},
        {"ns", 1e-9},
        {"min", 60},
    };
    for (size_t i = 0; unit != NULL && i < G_N_ELEMENTS(units); i++)
        if (tl_text_is_one_of(unit, units[i].names))
            return units[i].seconds;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        const double since_1970_s = steps->first * units[i].seconds;
        if ((since_1970_s > 1e9 && since_1970_s < 4e9 && units[i].seconds <= 1) ||
            fabs(steps->median * units[i].seconds * stated_hz - 1) < 0.2)
            return units[i].seconds;
    }
    return steps->median < 0.1 && steps->mean > 0 && (steps->median > 0 || steps->mean < 0.1) ? 1
                                                                                              : 0;
}

/* The step above which time is missing. A row that is missing gives only a long step; jitter and
 * coarse stamps give short ones too, or many long ones. */
static double find_gap_s(const Steps *steps, double unit_s)
{
    if (steps->n_short > 0 || !(steps->median > 0))
        return MAX(MIN_GAP_IN_JITTER_S, 2.5 * unit_s * MAX(steps->median, steps->smallest_rise));
    return (steps->n_long <= 2 + steps->n_steps / 100 ? 1.6 : 2.5) * steps->median * unit_s;
}

typedef struct {
    int64_t first_row;
    double onset_s;
} Run;

typedef struct {
    GArray *runs;
    double covered_s; /* the sum of the steps within runs */
    double n_steps;
    double shortest_s;
    double longest_s;
    bool went_back;
    int64_t untimed_rows; /* before the first that has a time */
} Timeline;

static bool trace(const TlLayout *times, int64_t n_rows, double unit_s, double gap_s, bool clock,
                  Timeline *line, GError **error)
{
    g_autofree double *block = g_new(double, BLOCK);
    double previous = NAN;
    int64_t previous_row = 0;
    double now_s = 0;
    for (int64_t row = 0; row < n_rows && line->runs->len <= TL_MAX_SPANS; row++) {
        if (row % BLOCK == 0 && !tl_layouts_read(times, &(size_t){0}, 1, row,
                                                 (size_t)MIN(BLOCK, n_rows - row), &block, error))
            return false;
        const double time = block[row % BLOCK];
        line->untimed_rows += isnan(time) && isnan(previous);
        if (isnan(time))
            continue;
        const double rows = (double)(row - previous_row);
        double step_s = (time - previous) * unit_s;
        step_s += clock && step_s < -DAY_S / 2 ? DAY_S : 0;
        previous = time;
        previous_row = row;
        if (fabs(step_s) > gap_s * rows) {
            line->went_back |= step_s < 0;
            now_s += CLAMP(step_s, 0, TL_MAX_TIME_S);
            g_array_append_val(line->runs, ((Run){row, now_s}));
        } else if (!isnan(step_s)) {
            now_s += step_s;
            line->covered_s += step_s;
            line->n_steps += rows;
            line->shortest_s = MIN(line->shortest_s, step_s / rows);
            line->longest_s = MAX(line->longest_s, step_s / rows);
        }
    }
    return true;
}

/* Stamps are rounded and jitter, so a usual or whole rate within their spread is the true one. */
static double estimate_rate_hz(const Timeline *line)
{
    static const double usual_hz[] = {100, 125, 128, 160,  200,  250,  256,
                                      360, 500, 512, 1000, 1024, 2000, 2048};
    const double rate_hz = line->n_steps / line->covered_s;
    if (!(rate_hz >= TL_MIN_RATE_HZ && rate_hz <= TL_MAX_RATE_HZ))
        return 0;
    const double spread = (line->longest_s - line->shortest_s) * line->runs->len / line->covered_s;
    const double slack_hz = rate_hz * CLAMP(spread, 1e-6, 0.01);
    for (size_t i = 0; i < G_N_ELEMENTS(usual_hz); i++)
        if (fabs(rate_hz - usual_hz[i]) <= slack_hz)
            return usual_hz[i];
    return fabs(rate_hz - round(rate_hz)) <= slack_hz ? round(rate_hz) : rate_hz;
}

static double choose_rate_hz(TlRecording *recording, const TlTable *table, double estimate_hz)
{
    const double stated_hz = table->rate_hz;
    if (stated_hz > 0 && estimate_hz > 0 && fabs(estimate_hz / stated_hz - 1) > 0.02)
        tl_reader_warn(
            recording,
            _("The file states %g Hz, which was used, but its time column suggests %g Hz."),
            stated_hz, estimate_hz);
    if (stated_hz > 0)
        return stated_hz;
    /* A given rate may correct an estimate, but not contradict it. */
    if (estimate_hz == 0 || fabs(recording->settings->rate_hz / estimate_hz - 1) < 0.02)
        return tl_reader_fallback_rate(recording);
    return fabs(table->nominal_hz / estimate_hz - 1) < 0.07 ? table->nominal_hz : estimate_hz;
}

bool tl_table_set_timing(TlRecording *recording, const TlLayout *times, const char *unit,
                         const TlTable *table, GError **error)
{
    const int64_t n_rows = recording->channels[0].n_samples;
    g_autoptr(GArray) runs = g_array_new(FALSE, FALSE, sizeof(Run));
    g_array_append_val(runs, ((Run){0, 0}));
    Timeline line = {.runs = runs, .shortest_s = INFINITY};
    if (times != NULL && n_rows > 1) {
        const size_t count = (size_t)MIN(BLOCK, n_rows);
        g_autofree double *block = g_new(double, count);
        if (!tl_layouts_read(times, &(size_t){0}, 1, 0, count, &block, error))
            return false;
        const Steps steps = study_steps(block, count);
        const bool clock = g_strcmp0(unit, "clock") == 0;
        const double unit_s = find_unit_s(
            unit, &steps, table->rate_hz > 0 ? table->rate_hz : recording->settings->rate_hz);
        if (unit_s > 0 &&
            !trace(times, n_rows, unit_s, find_gap_s(&steps, unit_s), clock, &line, error))
            return false;
        if (clock && steps.first > DAY_S * 365 && recording->start == NULL)
            recording->start = tl_reader_date(1970, 1, 1, steps.first);
    }
    if (line.went_back)
        tl_reader_warn(
            recording,
            _("The time column goes backwards; the rows were kept in the file's order."));
    const double rate_hz = choose_rate_hz(recording, table, estimate_rate_hz(&line));
    for (size_t i = 0; i < recording->n_channels; i++)
        recording->channels[i].rate_hz = rate_hz;
    for (const Run *run = (void *)runs->data, *end = run + runs->len; run < end; run++) {
        const int64_t count = (run + 1 < end ? run[1].first_row : n_rows) - run->first_row;
        const double lead_s = run->first_row > 0 ? (double)line.untimed_rows / rate_hz : 0;
        if (!tl_reader_add_span(recording, lead_s + run->onset_s, (double)count / rate_hz, error))
            return false;
    }
    return true;
}
