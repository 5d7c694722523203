/* Runs a fuzz target, without libFuzzer, on the inputs that once made it fail and on noise. */
#include "tl-fuzz.h"
#include "tl-random.h"
#include "tl-test.h"

static void test_finding(const void *path)
{
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    g_assert_cmpint(LLVMFuzzerTestOneInput((const uint8_t *)bytes, size), ==, 0);
}

static void test_noise(void)
{
    TlRandom random = tl_random_stream(1, 0);
    for (size_t size = 0; size < 200; size++) {
        g_autofree uint8_t *bytes = g_malloc(MAX(size, 1));
        for (size_t i = 0; i < size; i++)
            bytes[i] = (uint8_t)tl_random_next(&random);
        g_assert_cmpint(LLVMFuzzerTestOneInput(bytes, size), ==, 0);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/noise", test_noise);
    g_autofree char *folder =
        g_test_build_filename(G_TEST_DIST, "fuzz", "findings", TL_FUZZ_TARGET, NULL);
    g_autoptr(GDir) findings = g_dir_open(folder, 0, NULL);
    for (const char *name; findings != NULL && (name = g_dir_read_name(findings)) != NULL;) {
        g_autofree char *test = g_strconcat("/finding/", name, NULL);
        g_test_add_data_func_full(test, g_build_filename(folder, name, NULL), test_finding, g_free);
    }
    return g_test_run();
}
