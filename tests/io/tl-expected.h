/* Lists of files with what each should read as: the generated ones, and the real ones if present.
 */
#pragma once

#include "tl-recording.h"
#include "tl-test.h"

typedef struct {
    JsonObject *json;
    char *path;
    bool generated;
} TlExpected;

/* Adds `test`, which gets a TlExpected, for each file that `filter` accepts. */
void tl_expected_add_tests(const char *prefix, bool (*filter)(const TlExpected *),
                           GTestDataFunc test);
/* A filter for the files that are not refused. */
bool tl_expected_opens(const TlExpected *expected);

/* Opens `path` with the entry's import settings. */
TlRecording *tl_expected_try(const TlExpected *expected, const char *path, GError **error);
TlRecording *tl_expected_open(const TlExpected *expected);
/* The names of the files that go with the entry's own. */
GStrv tl_expected_companions(const TlExpected *expected);
/* Copies the entry's file, as `name`, and its companions into the scratch folder. */
const char *tl_expected_copy(const TlExpected *expected, const char *name);

/* A generated file, such as "edf/plain.edf". Freed after the test. */
const char *tl_test_specimen(const char *name);
TlRecording *tl_test_open(const char *path, const TlImportSettings *settings);
double *tl_test_read_channel(const TlRecording *recording, size_t index);
/* The same number, or both NaN. */
bool tl_test_same(double a, double b);
void tl_test_assert_spans(const TlRecording *recording, const TlSpan *spans, size_t count);
/* Asserts the same channels, samples, spans and events. */
void tl_test_assert_same_recording(const TlRecording *a, const TlRecording *b);
/* Asserts a warning that contains `part` or, for NULL, none at all. */
void tl_test_assert_warning(const TlRecording *recording, const char *part);
