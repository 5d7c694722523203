/* Text as people save it: recordings and plain tables give the clean file's result or a message. */
#include "tl-csv.h"
#include "tl-expected.h"

#include <locale.h>
#include <math.h>

#define CLEAN_RECORDING                                                                            \
    "time,Fp1 (µV),Réf (µV),event\n0.00,1.5,-2.25,\n0.01,2.5,-3.25,€5\n0.02,3.5,-4.25,\n"
#define CLEAN_TABLE "file,person,label\nsub\\a.mat,Zoë €,1.5\nb.mat,\"O\"\"Neil\",2\n"

/* Pairs of what to replace and by what, then the encoding. "^" is the start of the text. */
typedef struct {
    const char *name;
    const char *changes[5];
    const char *encoding;
} Variant;

static const Variant variants[] = {
    {"utf-8-mark", {"^", "\uFEFF"}},
    {"utf-16le", {"^", "\uFEFF", "\n", "\r\n"}, "UTF-16LE"},
    {"utf-16be", {"^", "\uFEFF"}, "UTF-16BE"},
    {"utf-16-unmarked", {",", "\t"}, "UTF-16LE"},
    {"utf-32", {"^", "\uFEFF"}, "UTF-32LE"},
    {"windows-1252", {NULL}, "WINDOWS-1252"},
    {"crlf", {"\n", "\r\n"}},
    {"cr", {"\n", "\r"}},
    {"semicolons", {",", ";"}},
    {"declared-delimiter", {",", "|", "^", "sep=|\n"}},
    {"empty-rows", {"\n", "\n\n,,,\n  \n"}},
    {"spaces", {",", " ,\u00A0 ", "\u00A0 \"", " \""}},
};

static const Variant recording_variants[] = {
    {"decimal-commas", {",", ";", ".", ","}},
    {"title-rows", {"^", "EEG of 2024, room 3\nPatient,7\n2024\n\n"}},
    {"letter-case", {"time", "TIME", "event", "Event"}},
    {"trailing-delimiters", {"\n", ",\n"}},
    {"comments", {"\n0.01", "\n# moved\n0.01"}},
    {"row-of-dashes", {"event\n", "event\n-,-,-,-\n"}},
    {"wide-brackets", {"time", "time（s）"}},
    {"typographic-minus", {"-", "\u2212"}},
};

static const char *save(const char *text, const Variant *variant)
{
    g_autoptr(GString) changed = g_string_new(text);
    for (const char *const *change = variant->changes; *change != NULL; change += 2) {
        if (g_str_equal(*change, "^"))
            g_string_prepend(changed, change[1]);
        else
            g_string_replace(changed, change[0], change[1], 0);
    }
    size_t size = 0;
    g_autofree char *bytes =
        g_convert(changed->str, -1, variant->encoding ? variant->encoding : "UTF-8", "UTF-8", NULL,
                  &size, NULL);
    return tl_test_write("variant.csv", bytes, (gssize)size);
}

static void test_recording(const void *variant)
{
    g_autoptr(TlRecording) clean =
        tl_test_open(tl_test_write("clean.csv", CLEAN_RECORDING, -1), NULL);
    g_assert_cmpfloat(clean->channels[1].rate_hz, ==, 100);
    g_assert_cmpstr(clean->events[0].text, ==, "€5");
    g_autoptr(TlRecording) other = tl_test_open(save(CLEAN_RECORDING, variant), NULL);
    tl_test_assert_same_recording(other, clean);
    tl_test_assert_warning(other, NULL);
}

static void test_table(const void *variant)
{
    static const char *const wanted[][4] = {
        {"file", "person", "label"}, {"sub\\a.mat", "Zoë €", "1.5"}, {"b.mat", "O\"Neil", "2"}};
    g_autoptr(GPtrArray) rows = tl_csv_read(save(CLEAN_TABLE, variant), NULL);
    g_assert_cmpuint(rows->len, ==, 3);
    for (size_t i = 0; i < rows->len; i++)
        g_assert_cmpstrv(((TlCsvRow *)rows->pdata[i])->cells, wanted[i]);
}

static void test_ambiguous(void)
{
    static const char *const cases[][2] = {
        {"Fp1,Cz\n1,5,2,5\n1,5,2,5\n", "decimal commas"},
        {"Fp1;Cz\n1.234;2,5\n1;2\n", "thousands separators"},
        {"Fp1;Cz\n1.234,5;2\n1.234,5;2\n", "line 2, column 1: “1.234,5”"},
        {"Fp1,Cz\n1,2\n3,oops\n5,6\n", "line 3, column 2: “oops”"},
        {"Fp1,Cz\n1,2\n#DIV/0!,4\n5,6\n", "line 3, column 1: “#DIV/0!”"},
        {"t,Cz\n0,2\n0.01 s,4\n0.02,6\n", "line 3, column 1: “0.01 s”"},
        {"Fp1,Cz\n1,2\n3\n5,6\n", "line 3 has 1 cells"},
        {"Fp1,Cz\n1,2\n3,4,5\n5,6\n", "line 3 has 3 cells"},
        {"Fp1,Cz\n1,2\n3,\"4\n5,6\n", "line 3 is never closed"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        g_assert_null(tl_recording_open(tl_test_write("a.csv", cases[i][0], -1), NULL, &error));
        tl_assert_failure(error, TL_ERROR_DAMAGED, cases[i][1]);
    }
}

static void test_rates(void)
{
    static const struct {
        const char *text;
        double rate_hz; /* 0: it is asked for */
    } cases[] = {
        {"time_ms,Cz\n0,1\n4,2\n8,3\n", 250},
        {"Time [us],Cz\n0,1\n2000,2\n4000,3\n", 500},
        {"timestamp,Cz\n1614680430000,1\n1614680430005,2\n1614680430010,3\n", 200},
        {"t,Cz\n23:59:59.99,1\n00:00:00.00,2\n00:00:00.01,3\n", 100},
        {"'Elapsed time','Cz'\n'hh:mm:ss.mmm','mV'\n'0:00.000',1\n'0:00.008',2\n", 125},
        {"Zeit;Cz\n01.02.2024 10:00:00,000;1\n01.02.2024 10:00:00,004;2\n", 250},
        {"fs = 1.5 kHz\nCz\n1\n2\n", 1500},
        {"Sample Rate,512\ntime,Cz\n0,1\n1.953,2\n3.906,3\n", 512},
        {"time,Cz\n0,1\n4,2\n8,3\n", 0},
        {"sample,Cz\n0,1\n1,2\n2,3\n", 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s", cases[i].text);
        g_autoptr(TlRecording) recording =
            tl_test_open(tl_test_write("a.csv", cases[i].text, -1), NULL);
        g_assert_cmpuint(recording->n_channels, ==, 1);
        g_assert_cmpuint(recording->n_spans, ==, 1);
        g_assert_cmpstr(recording->channels[0].label, ==, "Cz");
        g_assert_cmpfloat(recording->missing & TL_MISSING_RATE ? 0 : recording->channels[0].rate_hz,
                          ==, cases[i].rate_hz);
    }
}

static void test_missing_values_and_footer(void)
{
    g_autoptr(TlRecording) recording = tl_test_open(
        tl_test_write("a.csv", "n,Fp1,Cz\n1,1,\n2,NaN,2\n3,3,4\nTotal,4,6\n", -1), NULL);
    g_autofree double *fp1 = tl_test_read_channel(recording, 0);
    g_autofree double *cz = tl_test_read_channel(recording, 1);
    g_assert_cmpint(recording->channels[0].n_samples, ==, 3);
    g_assert_true(fp1[0] == 1 && isnan(fp1[1]) && isnan(cz[0]) && cz[2] == 4);
    tl_test_assert_warning(recording, "last row");
}

static void test_gap_after_an_untimed_row(void)
{
    g_autoptr(TlRecording) recording =
        tl_test_open(tl_test_write("a.csv", "t (s),Cz\n,1\n1,2\n2,3\n3,4\n9,5\n", -1), NULL);
    tl_test_assert_spans(recording, (const TlSpan[]){{0, 4, 0}, {9, 1, 4}}, 2);
}

static void test_other_code_pages(void)
{
    g_autoptr(TlRecording) mixed =
        tl_test_open(tl_test_write("a.csv", "Zoë-R\xE9n\n1\n2\n", -1), NULL);
    g_assert_cmpstr(mixed->channels[0].label, ==, "Zoë-Rén");
    tl_test_assert_warning(mixed, NULL);
    g_autoptr(TlRecording) cyrillic =
        tl_test_open(tl_test_write("b.csv", "\xCA\xE0\xED\xE0\xEB\n1\n2\n", -1), NULL);
    tl_test_assert_warning(cyrillic, "save the file as UTF-8");
}

static void test_line_limit(void)
{
    g_autofree char *line = g_strnfill(2 << 20, '1');
    GError *error = NULL;
    g_assert_null(tl_recording_open(tl_test_write("a.csv", line, -1), NULL, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "line 1 is longer");
}

/* One line a channel: longer than the limit on lines, and more than a scratch file keeps in memory.
 */
static void test_long_brainvision_line(void)
{
    const size_t count = 2200000;
    g_autoptr(GString) data = g_string_new(NULL);
    for (size_t i = 0; i < count; i++)
        g_string_append_c(g_string_append_c(data, (char)('0' + i % 7)), ' ');
    tl_test_write("a.eeg", data->str, -1);
    const char *header = "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\n"
                         "DataOrientation=VECTORIZED\nNumberOfChannels=1\nSamplingInterval=1000\n";
    g_autoptr(TlRecording) recording = tl_test_open(tl_test_write("a.vhdr", header, -1), NULL);
    g_assert_cmpint(recording->channels[0].n_samples, ==, (int64_t)count);
    g_autofree double *values = tl_test_read_channel(recording, 0);
    for (size_t i = 0; i < count; i++)
        g_assert_true(values[i] == (double)(i % 7));
}

static void test_cells_out(void)
{
    static const char *const cases[][2] = {
        {"plain", "plain"},    {"a,b", "\"a,b\""},      {"say \"x\"", "\"say \"\"x\"\"\""},
        {"=1+1", "\"'=1+1\""}, {" @SUM", "\"' @SUM\""}, {"-2", "\"'-2\""},
        {"\tx", "\"'\tx\""},   {"a;=b", "\"a;=b\""},    {"a\nb", "\"a\nb\""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) out = g_string_new(NULL);
        tl_csv_append_text(out, cases[i][0]);
        g_assert_cmpstr(out->str, ==, cases[i][1]);
    }
}

static void test_comma_locale(void)
{
    g_setenv("LOCPATH", g_test_get_filename(G_TEST_BUILT, "locales", NULL), TRUE);
    const bool found = setlocale(LC_ALL, "de_DE.UTF-8") != NULL;
    g_unsetenv("LOCPATH");
    if (!found) {
        g_test_skip("build-aux/test has not made the locale de_DE.UTF-8");
        return;
    }
    test_recording(&recording_variants[0]);
    test_rates();
    setlocale(LC_ALL, "");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(variants) + G_N_ELEMENTS(recording_variants); i++) {
        const bool both = i < G_N_ELEMENTS(variants);
        const Variant *variant =
            both ? &variants[i] : &recording_variants[i - G_N_ELEMENTS(variants)];
        g_autofree char *recording = g_strconcat("/recording/", variant->name, NULL);
        g_autofree char *table = g_strconcat("/table/", variant->name, NULL);
        g_test_add_data_func(recording, variant, test_recording);
        if (both)
            g_test_add_data_func(table, variant, test_table);
    }
    g_test_add_func("/ambiguous", test_ambiguous);
    g_test_add_func("/rates", test_rates);
    g_test_add_func("/missing-values-and-footer", test_missing_values_and_footer);
    g_test_add_func("/gap-after-an-untimed-row", test_gap_after_an_untimed_row);
    g_test_add_func("/other-code-pages", test_other_code_pages);
    g_test_add_func("/line-limit", test_line_limit);
    g_test_add_func("/long-brainvision-line", test_long_brainvision_line);
    g_test_add_func("/cells-out", test_cells_out);
    g_test_add_func("/comma-locale", test_comma_locale);
    return g_test_run();
}
