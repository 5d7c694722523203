/* Recordings, recipes and cohorts for the tests from the pipeline up. */
#pragma once

#include "tl-model.h"
#include "tl-test.h"

/* A scratch CSV file of rows of `n_samples`, with a time column. `labels` is "A,B". */
const char *tl_test_write_signals(const char *name, const char *labels, double rate_hz,
                                  const float *rows, size_t n_samples);
TlRecording *tl_test_open_signals(const char *labels, double rate_hz, const float *rows,
                                  size_t n_samples);
/* Noise of deviation 10, to be released with g_free(). */
float *tl_test_noisy_rows(size_t n_rows, size_t n_samples, uint64_t seed);

/* A bundled recipe with changes such as "rate_hz=64", in which ' stands for ". */
#define tl_test_recipe(name, ...)                                                                  \
    tl_test_try_recipe(name, (const char *const[]){__VA_ARGS__, NULL}, NULL)
/* Without `error` it must succeed. */
TlRecipe *tl_test_try_recipe(const char *name, const char *const *changes, GError **error);

/* The number at a path such as "folds.0.person.auc", which must be there. */
double tl_test_figure(JsonObject *object, const char *path);

typedef struct {
    size_t n_people;
    size_t n_classes;
    const char *labels; /* NULL for "F3,F4,O1,O2" */
    double rate_hz;     /* 0 for 128 */
    double length_s;    /* 0 for 16 */
    /* Person p is of class p % n_classes. Class k shares a rhythm of 6 + 9k Hz and this amplitude
     * between channels 0 and 1. */
    double rhythm;
    double mains; /* the amplitude of 50 Hz in class 0 alone */
    double quirk; /* that of a rhythm of each person's own, by which they can be recognised */
} TlTestCohort;

/* Writes EDF files and returns their table, which also has the columns group and age. */
const char *tl_test_write_cohort(const TlTestCohort *cohort);

/* band-power for those four channels, channel by channel. */
#define TL_TEST_FOUR_CHANNELS "channels=[\"F3\",\"F4\",\"O1\",\"O2\"]"
#define tl_test_quick_recipe(...)                                                                  \
    tl_test_recipe("band-power", TL_TEST_FOUR_CHANNELS, "representation.average_channels=false",   \
                   __VA_ARGS__)
