/* `report` and `results`. The PDF is read back with Poppler's pdftotext. */
#include "tl-csv.h"
#include "tl-output-file.h"
#include "tl-sample.h"
#include "tl-test-cli.h"

#include <glib/gstdio.h>

/* With lines joined. `options` may be "". */
static const char *read_pdf(const char *program, const char *options, const char *tail)
{
    g_autofree char *path = g_shell_quote(tl_test_scratch("report.pdf"));
    g_autofree char *command = g_strjoin(" ", program, options, path, tail, NULL);
    char *text = NULL;
    int status;
    tl_assert_succeeds(g_spawn_command_line_sync(command, &text, NULL, &status, &error));
    g_assert_cmpint(status, ==, 0);
    g_test_queue_free(text);
    return g_strdelimit(text, "\n", ' ');
}

#define report(...)                                                                                \
    tl_test_cli("report", "--db", tl_test_scratch("s.db"), "--session=1", "--out",                 \
                tl_test_scratch("report.pdf"), __VA_ARGS__)

static TlSession *review(const char *conclusion, const char *notes)
{
    g_autoptr(TlStore) store = tl_sample_store(tl_test_scratch("s.db"));
    g_autoptr(TlRecording) recording = tl_sample_patient_recording("Quill-visit.edf");
    g_autoptr(TlModel) model = tl_sample_model("R&D <model>", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    TlSession *session = tl_sample_attach(store, recording);
    tl_sample_save(store, session, analysis);
    g_autoptr(TlRemarks) remarks = tl_remarks_new();
    g_ptr_array_add(remarks->annotations,
                    tl_annotation_new(1, 1, "Person <b>moved</b>", NULL, true));
    tl_assert_succeeds(tl_store_save_remarks(store, session, remarks, &error));
    tl_assert_succeeds(tl_sample_write(store, session, TL_TEXT_CONCLUSION, conclusion, &error));
    tl_assert_succeeds(tl_sample_write(store, session, TL_TEXT_NOTES, notes, &error));
    g_autoptr(JsonObject) view = tl_json_parse(
        "{\"version\": 1, \"class\": 1, \"montage\": {\"kind\": \"average\", \"bad\": [2]},"
        " \"display\": {\"high_pass_hz\": 1}}",
        -1, "view", NULL);
    tl_assert_succeeds(tl_store_set_view_state(store, session->id, view, &error));
    g_autoptr(TlSession) stale = session;
    return tl_sample_get(store, stale->id);
}

static void test_first_page_stands_alone(void)
{
    g_autoptr(TlSession) session = review("Within <i>normal</i> limits & 100%s", "Slept (badly)\\");
    g_assert_cmpint(report("--paper=a4").status, ==, 0);
    g_autofree char *result = tl_session_result_title(session);
    const char *const on_first[] = {session->patient,
                                    "Quill-visit.edf",
                                    result,
                                    "not evaluated",
                                    "R&D <model>",
                                    session->model->hash,
                                    "6 of 6 usable",
                                    "O1 marked bad",
                                    "Artefact marks have changed",
                                    "Within <i>normal</i> limits & 100%s",
                                    "Not a medical device"};
    const char *first = read_pdf("pdftotext", "-l 1", "-");
    for (size_t i = 0; i < G_N_ELEMENTS(on_first); i++)
        tl_test_assert_contains(first, on_first[i]);
    const char *const later[] = {"Finding 1:",          "Fp1–Avg",
                                 "above 1 Hz",          "Slept (badly)\\",
                                 "Person <b>moved</b>", "Not a medical device"};
    const char *rest = read_pdf("pdftotext", "-f 2", "-");
    for (size_t i = 0; i < G_N_ELEMENTS(later); i++)
        tl_test_assert_contains(rest, later[i]);
    tl_test_assert_contains(read_pdf("pdfinfo", "", ""), "(A4)");
    GStatBuf status;
    g_assert_no_errno(g_stat(tl_test_scratch("report.pdf"), &status));
    g_assert_cmpuint(status.st_mode & 0777, ==, 0600);
}

static void test_identity_is_left_out(void)
{
    g_autoptr(TlSession) session = review("Test PERSON is well", "See Quill-visit.edf");
    g_assert_cmpint(report("--paper=Letter", "--anonymous").status, ==, 0);
    g_autofree char *all =
        g_strconcat(read_pdf("pdftotext", "", "-"), read_pdf("pdfinfo", "", ""), NULL);
    tl_test_assert_contains(all, "X X is well");
    tl_test_assert_contains(all, "(letter)");
    g_assert_false(g_regex_match_simple("person|quill", all, G_REGEX_CASELESS, 0));
    g_assert_true(session->recorded == NULL || strstr(all, session->recorded) == NULL);
}

static void test_long_texts_are_whole(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int32_t i = 0; i < 1500; i++)
        g_string_append_printf(text, "word%d%s", i, i % 40 == 39 ? "\n" : " ");
    tl_session_unref(review(text->str, ""));
    g_assert_cmpint(report("--paper=letter").status, ==, 0);
    tl_test_assert_contains(read_pdf("pdftotext", "-l 1", "-"), "follows in full");
    const char *all = read_pdf("pdftotext", "-raw", "-");
    for (int32_t i = 0; i < 1500; i++) {
        g_autofree char *word = g_strdup_printf("word%d ", i);
        g_assert_nonnull(strstr(all, word));
    }
}

static void test_class_images(void)
{
    tl_session_unref(review("", ""));
    tl_test_cli_assert_fails(report("--class-images"), 1, "no longer installed");
    g_autoptr(TlModel) model = tl_sample_model("R&D <model>", "O1", 1);
    g_free(tl_model_install(model, NULL, NULL));
    g_assert_cmpint(report("--paper=a4").status, ==, 0);
    g_assert_null(strstr(read_pdf("pdftotext", "", "-"), "looks for"));
    g_assert_cmpint(report("--class-images").status, ==, 0);
    const char *rest = read_pdf("pdftotext", "-f 2", "-");
    tl_test_assert_contains(rest, "What the model looks for: A minus B");
    tl_test_assert_contains(rest, "made by the model, from noise");

    g_autoptr(TlStore) store = tl_sample_store(tl_test_scratch("s.db"));
    g_autoptr(TlRecording) recording = tl_sample_recording("plain.edf", 5);
    tl_session_unref(tl_sample_attach(store, recording));
    tl_test_cli_assert_fails(report("--class-images", "--session=2"), 1, "plain.edf has no result");
}

static void test_report_refusals(void)
{
    g_autoptr(TlSession) session = review("", "");
    const char *moved = tl_test_scratch("moved.edf");
    tl_test_cli_assert_fails(report("--paper=b5"), 2, "a4 or letter");
    tl_test_cli_assert_fails(report("--session=9"), 1, "s.db");
    tl_test_cli_assert_fails(report("--out", session->path), 2, "never written");
    tl_test_cli_assert_fails(report("--out", tl_test_scratch("s.db")), 2, "database itself");
    g_assert_no_errno(g_rename(session->path, moved));
    tl_test_cli_assert_fails(report("--json"), 1, "--recording");
    tl_sample_write_edf("Quill-visit.edf", 7);
    tl_test_cli_assert_fails(report("--json"), 1, "content differs");
    g_assert_false(g_file_test(tl_test_scratch("report.pdf"), G_FILE_TEST_EXISTS));
    g_assert_cmpint(report("--recording", moved).status, ==, 0);
}

static const char *cell(const GPtrArray *rows, guint row, const char *heading)
{
    const TlCsvRow *head = rows->pdata[0];
    size_t column = 0;
    while (column < head->n_cells && !g_str_equal(head->cells[column], heading))
        column++;
    g_assert_cmpuint(column, <, ((const TlCsvRow *)rows->pdata[row])->n_cells);
    return ((const TlCsvRow *)rows->pdata[row])->cells[column];
}

static void test_results_of_a_folder(void)
{
    g_autoptr(TlModel) model = tl_sample_model("small", "O1", 1);
    g_autofree char *location = tl_model_install(model, NULL, NULL);
    tl_assert_succeeds(tl_make_folder(tl_test_scratch("all/later"), &error));
    const char *first = tl_sample_write_edf("all/=cmd.edf", 1);
    tl_sample_write_edf("all/later/b.edf", 2);
    tl_test_write("all/notes.doc", "\1\2\3", -1);
    const char *out = tl_test_scratch("results.csv");
    for (size_t round = 0; round < 2; round++)
        g_assert_cmpint(
            tl_test_cli("results", tl_test_scratch("all"), "--model", location, "--out", out)
                .status,
            ==, 0);
    g_autoptr(GPtrArray) rows = tl_csv_read(out, NULL);
    g_assert_cmpuint(rows->len, ==, 4);
    g_assert_cmpstr(cell(rows, 1, "file"), ==, "'=cmd.edf");
    g_assert_cmpstr(cell(rows, 2, "file"), ==, "later/b.edf");
    tl_test_assert_contains(cell(rows, 2, "evidence"), "not evaluated");
    tl_test_assert_contains(cell(rows, 3, "error"), "notes.doc");

    JsonObject *alone = json_node_get_object(
        tl_test_cli_json("analyze", first, "--model", location, "--explain=lrp"));
    g_assert_cmpfloat_with_epsilon(
        g_ascii_strtod(cell(rows, 1, "p_B"), NULL),
        json_array_get_double_element(json_object_get_array_member(alone, "probabilities"), 1),
        1e-8);
    JsonObject *item = tl_json_object_at(
        json_object_get_array_member(json_node_get_object(tl_test_cli_json(
                                         "results", first, "--model", location, "--explain=lrp")),
                                     "results"),
        0);
    json_object_set_string_member(alone, "file", "=cmd.edf");
    g_assert_true(json_node_equal(json_object_get_member(item, "findings"),
                                  json_object_get_member(alone, "findings")));
    g_assert_cmpuint(json_object_get_size(item), ==, json_object_get_size(alone));
    tl_test_cli_assert_fails(tl_test_cli("results", first, "--model", location, "--out", first), 2,
                             "never written");
    tl_test_cli_assert_fails(
        tl_test_cli("results", tl_test_scratch("all/later"), "--model=adhd-band-net"), 1,
        "holds no recording");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/report/first-page-stands-alone", test_first_page_stands_alone);
    g_test_add_func("/report/identity-is-left-out", test_identity_is_left_out);
    g_test_add_func("/report/long-texts-are-whole", test_long_texts_are_whole);
    g_test_add_func("/report/class-images", test_class_images);
    g_test_add_func("/report/refusals", test_report_refusals);
    g_test_add_func("/results/of-a-folder", test_results_of_a_folder);
    return g_test_run();
}
