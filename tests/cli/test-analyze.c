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
    g_assert_cmpuint(tl_json_length(json_object_get_array_member(all, "results")), ==, 5);
}

static void test_mean_beat(void)
{
    const char *record = tl_test_data("mitdb/109.hea");
    if (record == NULL)
        return;
    const char *minute = tl_test_scratch("minute.edf");
    const char *database = tl_test_scratch("sessions.db");
    g_assert_cmpint(tl_test_cli("export", record, "--to", "60", "--out", minute).status, ==, 0);
    JsonObject *json =
        json_node_get_object(tl_test_cli_json("average", minute, "--model", "ecg-conduction-demo",
                                              "--figure", tl_test_scratch("beat.png")));
    g_assert_cmpstr(json_object_get_string_member(json, "label"), ==, "LBBB");
    g_assert_cmpfloat_with_epsilon(tl_test_figure(json, "mean_beat.beats"), 90, 5);
    g_assert_cmpfloat(tl_test_figure(json, "mean_beat.waves.qrs.share") +
                          tl_test_figure(json, "mean_beat.waves.t.share"),
                      >, 0.5);
    g_assert_true(g_file_test(tl_test_scratch("beat.png"), G_FILE_TEST_EXISTS));

    const TlTestRun run = tl_test_cli("analyze", minute, "--model", "ecg-conduction-demo",
                                      "--explain", "gradcam", "--db", database);
    tl_test_assert_contains(run.out, "It is not about ADHD");
    tl_test_assert_contains(run.out, " MLII\n");
    const char *report = tl_test_scratch("report.pdf");
    g_assert_cmpint(
        tl_test_cli("report", "--db", database, "--session", "1", "--out", report).status, ==, 0);
    g_autofree char *text = NULL;
    g_assert_true(g_spawn_sync(NULL, (char **)(const char *[]){"pdftotext", report, "-", NULL},
                               NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text, NULL, NULL, NULL));
    tl_test_assert_contains(text, "Of the evidence in the mean beat");
    tl_test_assert_contains(text, "Finding 1: MLII");
}

static void test_class_images(void)
{
    JsonObject *json = json_node_get_object(
        tl_test_cli_json("dream", "adhd-band-net", "--starts", "2", "--dump",
                         tl_test_scratch("dream"), "--figure", tl_test_scratch("dream.svg")));
    g_assert_cmpuint(tl_json_length(tl_json_get_array(json, "images", NULL)), ==, 3);
    TlShape shape;
    g_autofree float *images = tl_npy_read(tl_test_scratch("dream/images.npy"), &shape, NULL);
    g_assert_true(tl_shape_equal(&shape, &(TlShape){4, {2, 6, 19, 19}}));
    g_autofree float *differences =
        tl_npy_read(tl_test_scratch("dream/differences.npy"), &shape, NULL);
    const size_t size = tl_shape_size(&shape) / 2;
    for (size_t i = 0; i < size; i++)
        g_assert_cmpfloat_with_epsilon(differences[i], images[i] - images[size + i], 1e-6);
    g_assert_cmpfloat(tl_test_max_difference(images, images + size, size), >, 0.1);
    tl_test_cli_assert_fails(tl_test_cli("dream", "adhd-band-net", "--figure", "dream.gif"), 2,
                             ".png or .svg");
    tl_test_assert_contains(tl_test_cli("models").out, "no ADHD weights");
}

static void test_features_reach_the_recording(void)
{
    const char *child = tl_test_data("adhd-children/ADHD/v6p.mat");
    if (child == NULL)
        return;
    const char *part = tl_test_scratch("part.edf");
    g_assert_cmpint(tl_test_cli("export", child, "--preset", "adhd-children", "--from", "10",
                                "--to", "13", "--out", part)
                        .status,
                    ==, 0);
    JsonObject *json = json_node_get_object(tl_test_cli_json(
        "average", part, "--model", "adhd-features-svm", "--figure", tl_test_scratch("table.svg")));
    g_assert_cmpstr(
        tl_json_get_string(tl_json_get_object(json, "explanation", NULL), "method", NULL, NULL), ==,
        "occlusion");
    size_t count = 0;
    g_autofree double *relevance = tl_json_dup_numbers(tl_json_get_object(json, "mean_input", NULL),
                                                       "relevance", &count, NULL);
    g_assert_cmpuint(count, ==, 19 * 4 * 6);
    double first_channel = 0;
    for (size_t i = 0; i < count / 19; i++)
        first_channel += relevance[i];
    g_assert_cmpfloat_with_epsilon(first_channel, tl_test_figure(json, "channels.0.relevance"),
                                   0.02);
    tl_test_cli_assert_fails(
        tl_test_cli("analyze", part, "--model", "adhd-features-svm", "--explain", "lrp"), 1,
        "Occlusion applies");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cli/dump-and-infer", test_dump_agrees_with_infer);
    g_test_add_func("/cli/sessions-and-exports", test_sessions_and_exports);
    g_test_add_func("/cli/own-network", test_own_network);
    g_test_add_func("/cli/child", test_a_childs_recording);
    g_test_add_func("/average/mean-beat", test_mean_beat);
    g_test_add_func("/average/features-reach-the-recording", test_features_reach_the_recording);
    g_test_add_func("/dream/class-images", test_class_images);
    return g_test_run();
}
