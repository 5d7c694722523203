/* Helpers for every test program. */
#include "tl-test.h"

#include "tl-npy.h"

#include <glib/gstdio.h>
#include <math.h>

static const char *freed_after_test(char *text)
{
    g_test_queue_free(text);
    return text;
}

static void keep_in_reach(const void *pointer)
{
    static GPtrArray *kept;
    if (kept == NULL)
        kept = g_ptr_array_new();
    g_ptr_array_add(kept, (void *)pointer);
}

static void keep_folder_names(void *unused, const void *also_unused)
{
    const void *const names[] = {
        g_get_home_dir(),           g_get_user_cache_dir(),   g_get_user_config_dir(),
        g_get_user_data_dir(),      g_get_user_state_dir(),   g_get_user_runtime_dir(),
        g_get_system_config_dirs(), g_get_system_data_dirs(),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        keep_in_reach(names[i]);
}

void tl_test_add(const char *path, const void *data, GCallback test, GDestroyNotify free_data)
{
    /* Without a fixture, GLib passes `data` in its place. */
    g_test_add_vtable(path, 0, data, keep_folder_names, (GTestFixtureFunc)test,
                      (GTestFixtureFunc)G_CALLBACK(free_data));
}

void tl_test_init(int *argc, char ***argv)
{
    tl_init_locale();
    g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    keep_folder_names(NULL, NULL);
}

const char *tl_test_scratch(const char *name)
{
    keep_folder_names(NULL, NULL);
    char *path = g_build_filename(g_get_user_cache_dir(), "scratch", name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    return freed_after_test(path);
}

const char *tl_test_write(const char *name, const void *bytes, gssize size)
{
    const char *path = tl_test_scratch(name);
    g_autoptr(GError) error = NULL;
    /* GLib 2.74 does not truncate a longer file here. */
    g_unlink(path);
    g_file_set_contents_full(path, bytes, size, G_FILE_SET_CONTENTS_NONE, 0600, &error);
    g_assert_no_error(error);
    return path;
}

const char *tl_test_fixture(const char *relative)
{
    return g_test_get_filename(G_TEST_DIST, relative, NULL);
}

float *tl_test_load_npy(const char *relative, TlShape *shape)
{
    TlShape unused;
    g_autoptr(GError) error = NULL;
    float *values = tl_npy_read(tl_test_fixture(relative), shape != NULL ? shape : &unused, &error);
    g_assert_no_error(error);
    return values;
}

const char *tl_test_data(const char *relative)
{
    const char *folder = g_getenv("TRACELIGHT_TEST_DATA");
    if (folder == NULL || *folder == '\0') {
        g_test_skip("TRACELIGHT_TEST_DATA is not set");
        return NULL;
    }
    return freed_after_test(g_build_filename(folder, relative, NULL));
}

double tl_test_max_difference(const float *a, const float *b, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        const double difference = fabs((double)a[i] - b[i]);
        largest = isnan(difference) ? INFINITY : MAX(largest, difference);
    }
    return largest;
}

void tl_test_assert_contains(const char *text, const char *part)
{
    if (text == NULL || strstr(text, part) == NULL)
        g_error("“%s” does not contain “%s”", text != NULL ? text : "(null)", part);
}

#ifdef __SANITIZE_ADDRESS__
/* GLib's first table of quarks is dropped on purpose when a program has more than 2,048, as one
 * that opens many kinds of window does. It is the first block of its size, and is kept in reach
 * here. */
void __sanitizer_malloc_hook(const volatile void *block, size_t size);
__attribute__((no_sanitize("address", "undefined"))) void
__sanitizer_malloc_hook(const volatile void *block, size_t size)
{
    static const volatile void *volatile quarks;
    if (size == 2048 * sizeof(char *) && quarks == NULL)
        quarks = block;
}
#endif
