/* Chooses a record length that keeps every rate and needs the least padding. */
#include "tl-edf-plan.h"

#include <math.h>

/* EDFlib refuses records of more than 10 MB, and annotations need room too. */
#define MAX_RECORD_SAMPLES (2 << 20)
#define MAX_RECORD_CHOICES 20000
#define MAX_RECORDS 99999999

double tl_edf_format_number(char text[9], double value, int32_t direction)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    for (int32_t decimals = 6; decimals >= -300; decimals--) {
        const double scale = pow(10, decimals);
        const double scaled = value * scale;
        const double whole = direction == 0 || fabs(scaled - round(scaled)) < 1e-6 ? round(scaled)
                             : direction < 0                                       ? floor(scaled)
                                                                                   : ceil(scaled);
        g_ascii_formatd(buffer, sizeof buffer, decimals >= 0 ? "%.6f" : "%.0f",
                        (decimals >= 0 ? whole / scale : whole) + 0.0);
        size_t length = strlen(buffer);
        while (strchr(buffer, '.') != NULL && strchr("0.", buffer[length - 1]) != NULL)
            buffer[--length] = '\0';
        if (decimals < 0)
            g_snprintf(buffer + length, sizeof buffer - length, "E%d", -decimals);
        if (strlen(buffer) <= 8)
            break;
    }
    g_strlcpy(text, buffer, 9);
    return g_ascii_strtod(text, NULL);
}

void tl_edf_plan_free(TlEdfPlan *plan)
{
    if (plan == NULL)
        return;
    g_free(plan->channels);
    g_free(plan->per_tick);
    g_array_unref(plan->pieces);
    g_free(plan);
}

static bool choose_channels(TlEdfPlan *plan, const TlRecording *recording,
                            const TlEdfExport *options, GError **error)
{
    const size_t count = options->channels != NULL ? options->n_channels : recording->n_channels;
    plan->channels = g_new0(size_t, count);
    plan->per_tick = g_new0(int64_t, count);
    for (size_t i = 0; i < count; i++) {
        const size_t index = options->channels != NULL ? options->channels[i] : i;
        if (index >= recording->n_channels)
            return tl_fail(error, TL_ERROR_USAGE, _("%s: has no channel %zu; it has %zu, from 0"),
                           recording->path, index, recording->n_channels);
        if (recording->channels[index].usable)
            plan->channels[plan->n_channels++] = index;
    }
    return plan->n_channels > 0 || recording->n_channels == 0 ||
           tl_fail(error, TL_ERROR_MISMATCH, _("%s: no usable channel is selected"),
                   recording->path);
}

static bool find_tick(TlEdfPlan *plan, const TlRecording *recording, GError **error)
{
    const double first_hz = recording->channels[plan->channels[0]].rate_hz;
    for (int64_t n = 1; n <= MAX_RECORD_SAMPLES; n++) {
        plan->tick_s = (double)n / first_hz;
        size_t i = 0;
        for (; i < plan->n_channels; i++) {
            const double samples = recording->channels[plan->channels[i]].rate_hz * plan->tick_s;
            if (samples > MAX_RECORD_SAMPLES || fabs(samples - round(samples)) > 1e-12 * samples)
                break;
            plan->per_tick[i] = llround(samples);
        }
        if (i == plan->n_channels)
            return true;
    }
    return tl_fail(
        error, TL_ERROR_MISMATCH,
        _("%s: the rates of these channels do not fit one EDF record; export them apart"),
        recording->path);
}

/* A selection grows to whole ticks. */
static void cut_pieces(TlEdfPlan *plan, const TlRecording *recording)
{
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        const double from_s = MAX(plan->from_s - span->onset_s, 0);
        const double to_s = MIN(plan->to_s - span->onset_s, span->duration_s);
        if (to_s - from_s < 1e-6 * plan->tick_s)
            continue;
        /* A break within a tick moves to its start, so that no sample is written twice. */
        const bool inner = i + 1 < recording->n_spans && plan->to_s > span[1].onset_s;
        const double end = (span->stored_s + to_s) / plan->tick_s;
        const double first = floor((span->stored_s + from_s) / plan->tick_s + 1e-4);
        const TlEdfPiece piece = {
            .stored_tick = (int64_t)first,
            .n_ticks = (int64_t)((inner ? floor(end + 1e-4) : ceil(end - 1e-4)) - first),
            .onset_s = span->onset_s + first * plan->tick_s - span->stored_s,
        };
        if (piece.n_ticks > 0)
            g_array_append_val(plan->pieces, piece);
    }
}

/* Lays the pieces out and returns the number of records. A piece that starts before its
 * predecessor's last record is over shares that record, so that true times are kept. */
static int64_t place_pieces(TlEdfPlan *plan, int64_t record_ticks)
{
    g_assert(record_ticks > 0);
    const TlEdfPiece *run = NULL;
    int64_t n_records = 0;
    for (size_t i = 0; i < plan->pieces->len; i++) {
        TlEdfPiece *piece = &g_array_index(plan->pieces, TlEdfPiece, i);
        const double tick =
            run ? (double)run->out_tick + (piece->onset_s - run->onset_s) / plan->tick_s : INFINITY;
        piece->after_gap =
            run == NULL || (!plan->fill_gaps && tick > (double)(n_records * record_ticks) + 1e-3);
        piece->out_tick = piece->after_gap
                              ? n_records * record_ticks
                              : MAX(llround(tick), piece[-1].out_tick + piece[-1].n_ticks);
        run = piece->after_gap ? piece : run;
        n_records = (piece->out_tick + piece->n_ticks + record_ticks - 1) / record_ticks;
    }
    return n_records;
}

/* What is bad about a record length: first a rate that the header cannot state exactly, then
 * padding, then being far from one second. */
static double cost_of(TlEdfPlan *plan, int64_t record_ticks, int64_t data_ticks, double to_beat)
{
    const double duration_s = (double)record_ticks * plan->tick_s;
    /* The header's 8 characters hold 7 digits and a point. */
    const double written = duration_s * pow(10, MAX(6 - floor(log10(MAX(duration_s, 1))), 0));
    const double drift = fabs(round(written) / written - 1);
    const double cost = (drift > 1e-12 ? 1e4 + 1e12 * drift : 0) + fabs(log(duration_s));
    if (cost >= to_beat)
        return INFINITY;
    const int64_t n_records = place_pieces(plan, record_ticks);
    const TlEdfPiece *last = &g_array_index(plan->pieces, TlEdfPiece, plan->pieces->len - 1);
    const int64_t needed_ticks = plan->fill_gaps ? last->out_tick + last->n_ticks : data_ticks;
    const double padding_s = (double)(n_records * record_ticks - needed_ticks) * plan->tick_s;
    if (n_records > MAX_RECORDS)
        return INFINITY;
    return cost + (padding_s > 0 ? 100 + 100 * padding_s : 0);
}

/* Within a run, times follow the header's record length to the digit, as EDF+C demands. */
static void settle_times(TlEdfPlan *plan)
{
    plan->tick_s =
        tl_edf_format_number(plan->record_duration, (double)plan->record_ticks * plan->tick_s, 0) /
        (double)plan->record_ticks;
    for (size_t i = 0; i < plan->pieces->len; i++) {
        TlEdfPiece *piece = &g_array_index(plan->pieces, TlEdfPiece, i);
        piece->onset_s =
            piece->after_gap
                ? piece->onset_s - plan->from_s
                : piece[-1].onset_s + (double)(piece->out_tick - piece[-1].out_tick) * plan->tick_s;
    }
}

static bool choose_records(TlEdfPlan *plan, const TlRecording *recording, GError **error)
{
    int64_t tick_samples = 0;
    int64_t data_ticks = 0;
    for (size_t i = 0; i < plan->n_channels; i++)
        tick_samples += plan->per_tick[i];
    for (size_t i = 0; i < plan->pieces->len; i++)
        data_ticks += g_array_index(plan->pieces, TlEdfPiece, i).n_ticks;
    const double longest_s = MAX(10, 100 * plan->tick_s);
    const int64_t most = (int64_t)MIN(MIN(MAX_RECORD_CHOICES, longest_s / plan->tick_s),
                                      (double)MAX_RECORD_SAMPLES / (double)tick_samples);
    const int64_t fewest = MAX(1, MIN((int64_t)(0.02 / plan->tick_s), most / 2));
    double best = INFINITY;
    for (int64_t ticks = fewest; ticks <= most; ticks++) {
        const double cost = cost_of(plan, ticks, data_ticks, best);
        if (cost < best) {
            best = cost;
            plan->record_ticks = ticks;
        }
    }
    if (isinf(best))
        return tl_fail(error, TL_ERROR_LIMIT,
                       _("%s: does not fit EDF's data records; export fewer channels or less time"),
                       recording->path);
    plan->n_records = place_pieces(plan, plan->record_ticks);
    settle_times(plan);
    return true;
}

TlEdfPlan *tl_edf_plan_new(const TlRecording *recording, const TlEdfExport *options, GError **error)
{
    g_autoptr(TlEdfPlan) plan = g_new(TlEdfPlan, 1);
    *plan = (TlEdfPlan){
        .pieces = g_array_new(FALSE, FALSE, sizeof(TlEdfPiece)),
        .fill_gaps = options->fill_gaps,
        .n_records = 1,
        .record_duration = "1",
        .from_s = MAX(options->from_s, 0),
        .to_s = options->to_s > options->from_s ? options->to_s : INFINITY,
    };
    if (!choose_channels(plan, recording, options, error))
        return NULL;
    if (plan->n_channels == 0)
        return g_steal_pointer(&plan);
    if (!find_tick(plan, recording, error))
        return NULL;
    cut_pieces(plan, recording);
    if (plan->pieces->len == 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: has no samples in the selected time"),
                            recording->path);
    plan->from_s = g_array_index(plan->pieces, TlEdfPiece, 0).onset_s;
    return choose_records(plan, recording, error) ? g_steal_pointer(&plan) : NULL;
}
