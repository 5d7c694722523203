/* Threads, random numbers, .npy, JSON and atomic output. */
#include "tl-json.h"
#include "tl-npy.h"
#include "tl-output-file.h"
#include "tl-parallel.h"
#include "tl-random.h"
#include "tl-test.h"

#include <glib/gstdio.h>
#include <math.h>

static void count_item(size_t item, int32_t worker, void *user_data)
{
    g_assert_cmpint(worker, <, 3);
    g_atomic_int_inc((int *)user_data + item);
}

static void run_inner_loop(size_t item, int32_t worker, void *user_data)
{
    tl_parallel_for(50, 3, count_item, (int *)user_data + 50 * item);
}

static void test_nested_loops_run_each_item_once(void)
{
    int counts[20 * 50] = {0};
    tl_parallel_for(20, 3, run_inner_loop, counts);
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++)
        g_assert_cmpint(counts[i], ==, 1);
}

static void test_normal_moments(void)
{
    TlRandom random = tl_random_stream(1, 2);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < 40000; i++) {
        const double value = tl_random_normal(&random);
        sum += value;
        squares += value * value;
    }
    g_assert_cmpfloat_with_epsilon(sum / 40000, 0, 0.02);
    g_assert_cmpfloat_with_epsilon(squares / 40000, 1, 0.03);
}

static void test_npy_round_trip_and_truncation(void)
{
    const TlShape shape = {2, {2, 3}};
    const float values[] = {1, 2, 3, 4, 5, -6.5F};
    const char *path = tl_test_scratch("a.npy");
    g_assert_true(tl_npy_write(path, &shape, values, NULL));
    TlShape read_shape;
    g_autofree float *read = tl_npy_read(path, &read_shape, NULL);
    g_assert_true(tl_shape_equal(&shape, &read_shape));
    g_assert_cmpmem(read, sizeof values, values, sizeof values);

    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    for (size_t cut = 1; cut < size; cut++) {
        g_autofree uint8_t *part = g_memdup2(bytes, cut);
        g_autoptr(GError) error = NULL;
        g_assert_null(tl_npy_parse(part, cut, "a.npy", &read_shape, &error));
        tl_test_assert_contains(error->message, "a.npy");
    }
}

static void test_npy_column_major_doubles(void)
{
    const char header[] = "{'descr': '<f8', 'fortran_order': True, 'shape': (2, 3), }\n";
    const double stored[] = {1, 4, 2, 5, 3, 6};
    g_autoptr(GString) file = g_string_new_len("\x93NUMPY\1\0\0\0", 10);
    file->str[8] = (char)strlen(header);
    g_string_append(file, header);
    g_string_append_len(file, (const char *)stored, sizeof stored);
    TlShape shape;
    g_autofree float *read = tl_npy_parse((uint8_t *)file->str, file->len, "f", &shape, NULL);
    const float expected[] = {1, 2, 3, 4, 5, 6};
    g_assert_cmpmem(read, sizeof expected, expected, sizeof expected);
}

static void test_json_checks(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(JsonObject) object =
        tl_json_parse("\xef\xbb\xbf{\"n\": 5, \"s\": \"x\"}", -1, "j", &error);
    g_assert_cmpfloat(tl_json_get_number(object, "n", 0, 0, 9, &error), ==, 5);
    g_assert_cmpint(tl_json_get_integer(object, "n", 1, 0, 4, &error), ==, 1);
    g_assert_null(tl_json_get_array(object, "s", &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "“n” must be a number from 0 to 4");

    g_autofree char *deep = g_strnfill(100000, '[');
    deep[0] = '{';
    g_assert_null(tl_json_parse(deep, -1, "deep.json", &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED,
                      "deep.json: not valid JSON: it is nested too deeply");
    const char *powers = "{\"\\\"1e5.0\":[1e-08,1e+30,2.0,true]}";
    g_autoptr(JsonObject) parsed = tl_json_parse(powers, -1, "powers.json", NULL);
    g_autofree char *written = tl_json_to_string(parsed, false);
    g_assert_cmpstr(written, ==, powers);
    g_assert_null(tl_json_parse("{\"n\": [-1e999]}", -1, "infinite.json", NULL));
    g_assert_null(tl_json_parse("{\"n\": \"\\377\"}", -1, "octal.json", NULL));
    g_assert_null(tl_json_parse("{} {\"n\": 1}", -1, "two.json", &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "more follows its end");

    tl_json_set_number(object, "n", NAN);
    g_autofree char *text = tl_json_to_string(object, false);
    g_assert_cmpstr(text, ==, "{\"n\":null,\"s\":\"x\"}");
}

static void test_output_is_atomic_and_private(void)
{
    const char *path = tl_test_write("out", "old", -1);
    TlOutputFile *abandoned = tl_output_file_new(path, NULL);
    g_assert_true(tl_output_file_write(abandoned, "new", 3, NULL));
    tl_output_file_free(abandoned);
    g_autofree char *kept = NULL;
    g_assert_true(g_file_get_contents(path, &kept, NULL, NULL));
    g_assert_cmpstr(kept, ==, "old");

    g_assert_true(tl_write_file(path, "newer", 5, NULL));
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    g_assert_cmpint(status.st_size, ==, 5);
    g_assert_cmpint(status.st_mode & 0777, ==, 0600);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/parallel/nested", test_nested_loops_run_each_item_once);
    g_test_add_func("/random/normal", test_normal_moments);
    g_test_add_func("/npy/round-trip", test_npy_round_trip_and_truncation);
    g_test_add_func("/npy/column-major", test_npy_column_major_doubles);
    g_test_add_func("/json/checks", test_json_checks);
    g_test_add_func("/output/atomic", test_output_is_atomic_and_private);
    return g_test_run();
}
