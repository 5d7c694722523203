/* `analyze`, `infer`, `attach`, `check`, `compare` and `sessions`. */
#include "tl-npy.h"
#include "tl-test-cli.h"
#include "tl-test-signals.h"

/* The example's first 8 s. */
static const char *short_example(void)
{
    const char *whole =
        json_object_get_string_member(json_node_get_object(tl_test_cli_json("example")), "file");
    const char *path = tl_test_scratch("short.edf");
    g_assert_cmpint(tl_test_cli("export", whole, "--to=8", "--out", path).status, ==, 0);
    return path;
}

static void assert_same_array(const char *name, const TlShape *expected)
{
    g_autofree char *first = g_build_filename(tl_test_scratch("analyze"), name, NULL);
    g_autofree char *second = g_build_filename(tl_test_scratch("infer"), name, NULL);
    TlShape shape;
    g_autofree float *a = tl_npy_read(first, &shape, NULL);
    g_assert_true(tl_shape_equal(&shape, expected));
    g_autofree float *b = tl_npy_read(second, &shape, NULL);
    g_assert_true(tl_shape_equal(&shape, expected));
    g_assert_cmpfloat(tl_test_max_difference(a, b, tl_shape_size(&shape)), <, 1e-5);
}

static void test_dump_agrees_with_infer(void)
{
    const struct {
        const char *method;
        TlShape relevance;
    } cases[] = {{"gradcam", {3, {2, 22, 22}}}, {"lrp", {4, {2, 1, 360, 360}}}};
    const char *example = short_example();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        JsonObject *result = json_node_get_object(
            tl_test_cli_json("analyze", example, "--model=example-coupling", "--explain",
                             cases[i].method, "--dump", tl_test_scratch("analyze")));
        g_assert_cmpstr(json_object_get_string_member(result, "label"), ==, "Coupling");
        g_assert_cmpfloat(tl_test_figure(result, "segments.1.end_s"), ==, 8);
        g_assert_cmpuint(tl_json_length(json_object_get_array_member(result, "channels")), ==, 12);
        g_assert_cmpfloat(tl_test_figure(result, "findings.0.relevance"), >, 0);
        tl_test_cli_json("infer", "example-coupling", tl_test_scratch("analyze/input.npy"),
                         "--explain", cases[i].method, "--class=1", "--dump",
                         tl_test_scratch("infer"));
        assert_same_array("logits.npy", &(TlShape){2, {2, 2}});
        assert_same_array("relevance.npy", &cases[i].relevance);
    }
}

static void test_sessions_and_exports(void)
{
    const char *example = short_example();
    const char *database = tl_test_scratch("s.db");
    JsonObject *result = json_node_get_object(tl_test_cli_json(
        "analyze", example, "--model=example-coupling", "--explain=lrp", "--db", database, "--csv",
        tl_test_scratch("r.csv"), "--figure", tl_test_scratch("f.svg"), "--compare=gradcam"));
    JsonArray *sessions = json_node_get_array(tl_test_cli_json("sessions", "--db", database));
    g_assert_cmpuint(tl_json_length(sessions), ==, 1);
    g_assert_cmpfloat(tl_test_figure(tl_json_object_at(sessions, 0), "id"), ==,
                      tl_test_figure(result, "session"));
    g_assert_true(g_file_test(tl_test_scratch("r.csv"), G_FILE_TEST_EXISTS));
    g_assert_true(g_file_test(tl_test_scratch("f.svg"), G_FILE_TEST_EXISTS));
    tl_test_cli_assert_fails(tl_test_cli("analyze", example, "--model=example-coupling",
                                         "--explain=lrp", "--csv", example),
                             2, "never written");
    tl_test_cli_assert_fails(
        tl_test_cli("analyze", example, "--model=example-coupling", "--class=ADHD"), 2,
        "Background, Coupling");
}

static void test_own_network(void)
{
    const char *network = tl_test_fixture("nn/fixtures/eegnet.onnx");
    const char *example = short_example();
    tl_test_cli_assert_fails(tl_test_cli("analyze", example, "--model", network), 1,
                             "bare network");
    tl_test_cli_json("attach", network, "--channels=Fp1,Fp2,C3,C4,O1,O2", "--rate=48",
                     "--segment=1", "--classes=x,y,z", "--divide-by-sd");
    const char *const methods[] = {
        "gradcam", "hirescam", "lrp", "lrp-epsilon", "integrated-gradients", "occlusion"};
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        JsonObject *result = json_node_get_object(
            tl_test_cli_json("analyze", example, "--model=eegnet", "--explain", methods[i]));
        g_assert_cmpstr(json_object_get_string_member(
                            json_object_get_object_member(result, "evidence"), "status"),
                        ==, "not evaluated");
        /* EEGNet mixes the channels before its last convolution, so a CAM cannot name one. */
        g_assert_cmpuint(tl_json_length(json_object_get_array_member(result, "channels")), ==,
                         i < 2 ? 0 : 6);
    }
    JsonObject *check =
        json_node_get_object(tl_test_cli_json("check", example, "--model=eegnet", "--segments=2"));
    g_assert_cmpfloat(tl_test_figure(check, "deletion.by_relevance.0"), ==,
                      tl_test_figure(check, "deletion.by_chance.0"));
    tl_test_assert_contains(tl_test_cli("compare", example).out, "eegnet: ");

    const char *wrong = tl_test_scratch("wrong.npy");
    g_assert_true(tl_npy_write(wrong, &(TlShape){2, {1, 5}}, (float[5]){0}, NULL));
    tl_test_cli_assert_fails(tl_test_cli("infer", network, wrong, "--dump", tl_test_scratch("d")),
                             1, "6 × 48");
}

static void test_a_childs_recording(void)
{
    const char *path = tl_test_data("adhd-children/ADHD/v10p.mat");
    if (path == NULL)
        return;
    tl_test_cli_assert_fails(tl_test_cli("analyze", path, "--model=adhd-cwt-net"), 1,
                             "--preset adhd-children");
    JsonObject *result = json_node_get_object(tl_test_cli_json(
        "analyze", path, "--preset=adhd-children", "--model=adhd-cwt-net", "--explain=lrp"));
    g_assert_cmpstr(json_object_get_string_member(result, "label"), ==, "ADHD");
    g_assert_cmpuint(tl_json_length(json_object_get_array_member(result, "segments")), ==, 27);
    g_assert_cmpfloat(tl_test_figure(result, "evidence.by_segment.accuracy"), >,
                      tl_test_figure(result, "evidence.by_person.accuracy") + 0.1);
    g_assert_cmpfloat(tl_test_figure(result, "evidence.by_person.n"), ==, 96);
    JsonObject *all =
        json_node_get_object(tl_test_cli_json("compare", path, "--preset=adhd-children"));
    g_assert_cmpuint(tl_json_length(json_object_get_array_member(all, "results")), ==, 4);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cli/dump-and-infer", test_dump_agrees_with_infer);
    g_test_add_func("/cli/sessions-and-exports", test_sessions_and_exports);
    g_test_add_func("/cli/own-network", test_own_network);
    g_test_add_func("/cli/child", test_a_childs_recording);
    return g_test_run();
}
