/* What the tests share: scratch files, fixtures, real data and comparisons. */
#pragma once

#include "tl-shape.h"

/* g_test_init() with XDG folders of its own for each test. */
void tl_test_init(int *argc, char ***argv);

/* GLib drops the names of those folders after each test without freeing them. Tests are added
 * through this, which keeps the names in reach, so that LeakSanitizer reports only our own leaks.
 */
void tl_test_add(const char *path, const void *data, GCallback test, GDestroyNotify free_data);
#define g_test_add_func(path, test) tl_test_add(path, NULL, G_CALLBACK(test), NULL)
#define g_test_add_data_func(path, data, test) tl_test_add(path, data, G_CALLBACK(test), NULL)
#define g_test_add_data_func_full(path, data, test, free_data)                                     \
    tl_test_add(path, data, G_CALLBACK(test), free_data)

/* A path in a folder that is removed after the running test. Freed after the test too. */
const char *tl_test_scratch(const char *name);
/* Writes a scratch file; `size` may be -1 for text. */
const char *tl_test_write(const char *name, const void *bytes, gssize size);

/* A committed file, relative to tests/. */
const char *tl_test_fixture(const char *relative);
/* A committed .npy file. `shape` may be NULL. */
float *tl_test_load_npy(const char *relative, TlShape *shape);

/* A path below TRACELIGHT_TEST_DATA. Without that variable, skips the test and returns NULL. */
const char *tl_test_data(const char *relative);

/* The largest |a - b|; infinite if either holds a NaN. */
double tl_test_max_difference(const float *a, const float *b, size_t count);

/* Asserts a TL_ERROR with this code whose message contains `text`, then clears it. */
#define tl_assert_failure(error, code, text)                                                       \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_assert_error(error, TL_ERROR, code);                                                     \
        tl_test_assert_contains((error)->message, text);                                           \
        g_clear_error(&(error));                                                                   \
    }                                                                                              \
    G_STMT_END
void tl_test_assert_contains(const char *text, const char *part);
