/* Parses a table, and checks that a cell written out reads back as one cell. */
#include "tl-csv.h"
#include "tl-fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    GError *error = NULL;
    g_autoptr(GPtrArray) rows = tl_csv_parse(bytes, size, "table", &error);
    if (!tl_fuzz_outcome(rows != NULL, &error) || rows->len == 0)
        return 0;
    const TlCsvRow *row = rows->pdata[rows->len - 1];
    g_autoptr(GString) out = g_string_new("sep=,\nfirst");
    for (size_t i = 0; i < row->n_cells; i++) {
        g_assert_true(g_utf8_validate(row->cells[i], -1, NULL));
        tl_csv_append_text(g_string_append_c(out, ','), row->cells[i]);
    }
    g_autoptr(GPtrArray) again = tl_csv_parse((const uint8_t *)out->str, out->len, "table", &error);
    g_assert_no_error(error);
    g_assert_true(again->len == 1 &&
                  ((const TlCsvRow *)again->pdata[0])->n_cells == row->n_cells + 1);
    return 0;
}
