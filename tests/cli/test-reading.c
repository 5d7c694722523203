/* `info`, `samples`, `export` and `transform`, and how the program fails. */
#include "tl-npy.h"
#include "tl-test-cli.h"
#include "tl-test-signals.h"

#include <math.h>

static const char *small_file(void)
{
    return tl_test_write_signals("small.csv", "Cz (uV)", 2, (float[]){1.5F, NAN, -3, 4}, 4);
}

static void test_info_and_samples(void)
{
    JsonObject *info = json_node_get_object(tl_test_cli_json("info", small_file()));
    g_assert_cmpfloat(tl_test_figure(info, "duration_s"), ==, 2);
    g_assert_cmpfloat(tl_test_figure(info, "channels.0.rate_hz"), ==, 2);
    g_assert_cmpfloat(tl_test_figure(info, "channels.0.samples"), ==, 4);
    g_assert_cmpstr(tl_test_cli("samples", small_file(), "--channel", "0").out, ==,
                    "1.5\nnan\n-3\n4\n");
    g_assert_cmpstr(
        tl_test_cli("samples", small_file(), "--channel=0", "--from", "0.5", "--to", "1.5").out, ==,
        "nan\n-3\n");
    g_assert_cmpuint(tl_json_length(json_node_get_array(
                         tl_test_cli_json("samples", small_file(), "--channel=0"))),
                     ==, 4);
}

static void check_real_file(const char *folder, JsonObject *expected)
{
    g_autofree char *path =
        g_build_filename(folder, json_object_get_string_member(expected, "file"), NULL);
    g_test_message("%s", path);
    JsonObject *info = json_node_get_object(tl_test_cli_json("info", path));
    g_assert_cmpfloat(tl_json_length(json_object_get_array_member(info, "channels")), ==,
                      tl_test_figure(expected, "n_channels"));
    JsonArray *channels = tl_json_get_array(expected, "channels", NULL);
    if (tl_json_length(channels) == 0)
        return;
    JsonObject *last = tl_json_object_at(channels, tl_json_length(channels) - 1);
    g_autofree char *index = g_strdup_printf("%.0f", tl_test_figure(last, "index"));
    double sum = 0;
    double n_valid = 0;
    size_t n_lines = 0;
    for (char *at = (char *)tl_test_cli("samples", path, "--channel", index).out; *at != '\0';
         at++, n_lines++) {
        const double value = g_ascii_strtod(at, &at);
        sum += isnan(value) ? 0 : value;
        n_valid += !isnan(value);
    }
    g_assert_cmpfloat((double)n_lines, ==, tl_test_figure(last, "samples"));
    const double mean = tl_test_figure(last, "mean");
    g_assert_cmpfloat(fabs(sum / n_valid - mean), <=,
                      1e-5 * (fabs(mean) + tl_test_figure(last, "sd")));
}

static void test_every_real_file(void)
{
    const char *folder = tl_test_data("formats");
    if (folder == NULL)
        return;
    g_autoptr(JsonParser) parser = json_parser_new();
    g_assert_true(json_parser_load_from_file(parser, tl_test_data("formats/expected.json"), NULL));
    JsonArray *files = json_node_get_array(json_parser_get_root(parser));
    g_assert_cmpuint(tl_json_length(files), >=, 59);
    for (size_t i = 0; i < tl_json_length(files); i++)
        check_real_file(folder, tl_json_object_at(files, i));
}

static void test_export_and_transform(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 1280, 0);
    const char *source = tl_test_write_signals("two.csv", "Fp1,Fp2", 128, rows, 1280);
    const char *edf = tl_test_scratch("part.edf");
    g_assert_cmpint(
        tl_test_cli("export", source, "--out", edf, "--from=1", "--to=9", "--channels=fp2").status,
        ==, 0);
    g_assert_cmpfloat_with_epsilon(
        g_ascii_strtod(tl_test_cli("samples", edf, "--channel=0").out, NULL), rows[1280 + 128],
        0.01);
    tl_test_cli_assert_fails(tl_test_cli("export", source, "--out", source), 2, "two.csv");

    tl_test_cli_json("transform", edf, "--recipe=cwt-net", "--set=channels=[\"Fp2\"]",
                     "--no-filter", "--dump", tl_test_scratch("new"));
    TlShape shape;
    g_autofree float *matrices = tl_npy_read(tl_test_scratch("new/input.npy"), &shape, NULL);
    g_assert_true(tl_shape_equal(&shape, &(TlShape){4, {2, 1, 30, 30}}));
    g_assert_cmpfloat_with_epsilon(matrices[900 + 31], 1, 1e-5);
}

static void test_exit_codes(void)
{
    const char *file = small_file();
    tl_test_cli_assert_fails(tl_test_cli("frobnicate"), 2, "unknown command");
    tl_test_cli_assert_fails(tl_test_cli("info"), 2, "info needs FILE");
    tl_test_cli_assert_fails(tl_test_cli("info", file, "more"), 2, "unexpected argument");
    tl_test_cli_assert_fails(tl_test_cli("info", file, "--nonsense"), 2, "--nonsense");
    tl_test_cli_assert_fails(tl_test_cli("info", file, "--rate", "1,5"), 2,
                             "--rate takes a number");
    tl_test_cli_assert_fails(tl_test_cli("info", file, "--preset", "x"), 2, "adhd-children");
    tl_test_cli_assert_fails(tl_test_cli("samples", file), 2, "--channel is required");
    tl_test_cli_assert_fails(
        tl_test_cli("analyze", file, "--model=adhd-cwt-net", "--explain=magic"), 2, "magic");
    tl_test_cli_assert_fails(tl_test_cli("samples", file, "--channel=1"), 1, "has no channel 1");
    tl_test_cli_assert_fails(tl_test_cli("info", tl_test_scratch("absent.edf")), 1, "absent.edf");
    tl_test_cli_assert_fails(tl_test_cli("info", tl_test_write("bare.csv", "1,7\n5,2\n2,4\n", -1)),
                             1, "--rate");
    tl_test_cli_assert_fails(tl_test_cli("analyze", file, "--model=adhd-cwt-net"), 1,
                             "lacks channels");
    tl_test_cli_assert_fails(tl_test_cli("analyze", file, "--model", file), 1, "small.csv");
}

static void test_lists_have_names(void)
{
    const char *const lists[][2] = {{"models", "adhd-cwt-net"}, {"recipes", "cwt-net"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        JsonArray *items = json_node_get_array(tl_test_cli_json(lists[i][0]));
        size_t n_found = 0;
        for (size_t k = 0; k < tl_json_length(items); k++)
            n_found += strcmp(json_object_get_string_member(tl_json_object_at(items, k), "name"),
                              lists[i][1]) == 0;
        g_assert_cmpuint(n_found, ==, 1);
    }
    tl_test_assert_contains(tl_test_cli("card", "adhd-cwt-net").out, "people it had not seen");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cli/info-and-samples", test_info_and_samples);
    g_test_add_func("/cli/real-files", test_every_real_file);
    g_test_add_func("/cli/export-and-transform", test_export_and_transform);
    g_test_add_func("/cli/exit-codes", test_exit_codes);
    g_test_add_func("/cli/lists", test_lists_have_names);
    return g_test_run();
}
