/* Background EEG is pink noise from scattered sources, with alpha at the back of the head. In
 * every segment two channels each get a burst of theta: the same burst at the same time if they are
 * coupled, and else unrelated ones, so that power alone tells nothing. */
#include "tl-example.h"

#include "tl-edf-writer.h"
#include "tl-electrodes.h"
#include "tl-output-file.h"
#include "tl-random.h"

#include <math.h>

#define RATE_HZ 256
#define SEGMENT_SAMPLES (4 * RATE_HZ)
#define BURST_SAMPLES ((size_t)(1.5 * RATE_HZ))
#define BURST_UV 42
#define N_CHANNELS 19
#define N_MODEL_CHANNELS 12
#define N_SOURCES 40
/* Streams of the cohort's people stay below this one. */
#define EXAMPLE_STREAM (UINT64_C(1) << 40)

/* In the order in which clinics show them. */
static const char *const labels[N_CHANNELS + 1] = {
    "Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz",
    "C4",  "T8",  "P7", "P3", "Pz", "P4", "P8", "O1", "O2", NULL,
};
/* Those that cwt-net reads. */
static const size_t model_channels[N_MODEL_CHANNELS] = {0, 1, 2, 3, 5, 6, 7, 11, 13, 15, 17, 18};

typedef struct {
    TlRandom random;
    size_t n_samples;
    float *samples;
    GArray *events;
} Recording;

/* Three leaky sums of one white noise fall off as about 1/f over the EEG's range. */
static void make_pink(TlRandom *random, size_t count, double *out)
{
    double slow = 0;
    double middle = 0;
    double fast = 0;
    for (size_t i = 0; i < count; i++) {
        const double white = tl_random_normal(random);
        slow = 0.985 * slow + 0.10 * white;
        middle = 0.90 * middle + 0.20 * white;
        fast = 0.55 * fast + 0.22 * white;
        out[i] = slow + middle + fast;
    }
}

/* Noise through a resonator waxes and wanes as alpha does. */
static void make_alpha(TlRandom *random, size_t count, double *out)
{
    const double pole = 0.99;
    const double turn = 2 * pole * cos(2 * G_PI * (9 + 2 * tl_random_uniform(random)) / RATE_HZ);
    double last = 0;
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        out[i] = turn * last - pole * pole * before + 0.05 * tl_random_normal(random);
        before = last;
        last = out[i];
    }
}

static void add_source(Recording *recording, const double *course, double x, double y, double reach,
                       double amplitude_uv)
{
    for (size_t channel = 0; channel < N_CHANNELS; channel++) {
        double at_x = 0;
        double at_y = 0;
        tl_electrode_position(labels[channel], &at_x, &at_y);
        const double gain = amplitude_uv * exp(-pow(hypot(at_x - x, at_y - y) / reach, 2));
        for (size_t i = 0; i < recording->n_samples; i++)
            recording->samples[channel * recording->n_samples + i] += (float)(gain * course[i]);
    }
}

static void add_background(Recording *recording)
{
    TlRandom *random = &recording->random;
    g_autofree double *course = g_new(double, recording->n_samples);
    for (size_t source = 0; source < N_SOURCES; source++) {
        /* A sunflower spiral covers the scalp evenly. */
        const double radius = 1.2 * sqrt(((double)source + 0.5) / N_SOURCES);
        const double angle = 2.39996 * (double)source + 0.3 * tl_random_uniform(random);
        make_pink(random, recording->n_samples, course);
        add_source(recording, course, radius * cos(angle), radius * sin(angle), 0.3, 7);
    }
    for (int32_t side = -1; side <= 1; side += 2) {
        make_alpha(random, recording->n_samples, course);
        add_source(recording, course, 0.35 * side, -0.9, 0.5, 9);
    }
}

static void add_burst(Recording *recording, size_t channel, size_t first, double frequency_hz,
                      double phase)
{
    float *samples = recording->samples + channel * recording->n_samples + first;
    for (size_t i = 0; i < BURST_SAMPLES; i++) {
        const double envelope = MIN(1, 2.5 * sin(G_PI * (double)i / BURST_SAMPLES));
        samples[i] += (float)(BURST_UV * envelope *
                              sin(2 * G_PI * frequency_hz * (double)i / RATE_HZ + phase));
    }
}

static void add_segment(Recording *recording, size_t segment, const size_t *pair, bool coupled)
{
    TlRandom *random = &recording->random;
    const size_t start = segment * SEGMENT_SAMPLES;
    const size_t margin = RATE_HZ / 8;
    const double frequency_hz = 5.5 + tl_random_uniform(random);
    const double phase = 2 * G_PI * tl_random_uniform(random);
    if (!coupled) {
        const size_t leader = tl_random_below(random, 2);
        const size_t slack = SEGMENT_SAMPLES / 2 - BURST_SAMPLES - margin;
        add_burst(recording, pair[leader], start + margin + tl_random_below(random, slack),
                  frequency_hz, phase);
        add_burst(recording, pair[1 - leader],
                  start + SEGMENT_SAMPLES / 2 + tl_random_below(random, slack), frequency_hz,
                  phase);
        return;
    }
    const size_t first =
        start + margin + tl_random_below(random, SEGMENT_SAMPLES - BURST_SAMPLES - 2 * margin);
    add_burst(recording, pair[0], first, frequency_hz, phase);
    add_burst(recording, pair[1], first, frequency_hz, phase);
    const TlEvent event = {
        (double)first / RATE_HZ,
        (double)BURST_SAMPLES / RATE_HZ,
        g_strdup_printf("Planted %s-%s", labels[pair[0]], labels[pair[1]]),
        TL_EVENT_ANNOTATION,
    };
    g_array_append_val(recording->events, event);
}

static void event_clear(void *data)
{
    g_free(((TlEvent *)data)->text);
}

/* `pattern` has a character for each segment: '#' where the pair is coupled. */
static bool write_recording(const char *path, TlRandom random, const size_t *pair,
                            const char *pattern, GError **error)
{
    const size_t n_samples = strlen(pattern) * SEGMENT_SAMPLES;
    g_autofree float *samples = g_new0(float, N_CHANNELS *n_samples);
    g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(TlEvent));
    g_array_set_clear_func(events, event_clear);
    Recording recording = {random, n_samples, samples, events};
    add_background(&recording);
    for (size_t segment = 0; pattern[segment] != '\0'; segment++)
        add_segment(&recording, segment, pair, pattern[segment] == '#');
    return tl_edf_write_synthetic(path, labels, RATE_HZ, samples, n_samples,
                                  (const void *)events->data, events->len, error);
}

char *tl_example_ensure(GError **error)
{
    g_autofree char *folder = g_build_filename(g_get_user_data_dir(), "tracelight", NULL);
    g_autofree char *path = g_build_filename(folder, "synthetic-example.edf", NULL);
    static const size_t f3_and_p4[] = {3, 15};
    if (g_file_test(path, G_FILE_TEST_EXISTS) ||
        (tl_make_folder(folder, error) && write_recording(path, tl_random_stream(0, EXAMPLE_STREAM),
                                                          f3_and_p4, "##.####.###.###", error)))
        return g_steal_pointer(&path);
    return NULL;
}

bool tl_example_write_cohort(const char *folder, size_t n_people, uint64_t seed, GError **error)
{
    if (!tl_make_folder(folder, error))
        return false;
    g_autoptr(GString) table = g_string_new("file,person,label\n");
    for (size_t person = 0; person < 2 * n_people; person++) {
        const bool coupled = person % 2 == 1;
        TlRandom random = tl_random_stream(seed, person);
        /* Any pair, so that a model must learn coupling and not a place. */
        size_t channels[N_MODEL_CHANNELS];
        memcpy(channels, model_channels, sizeof channels);
        tl_random_shuffle(&random, channels, N_MODEL_CHANNELS);
        g_autofree char *name = g_strdup_printf("synthetic-%03zu.edf", person);
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (!write_recording(path, random, channels, coupled ? "######" : "......", error))
            return false;
        g_string_append_printf(table, "%s,synthetic-%03zu,%s\n", name, person,
                               coupled ? "Coupling" : "Background");
    }
    g_autofree char *path = g_build_filename(folder, "cohort.csv", NULL);
    return tl_write_file(path, table->str, table->len, error);
}
