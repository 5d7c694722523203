/* Reads a cohort from a table or from folders. */
#include "tl-cohort.h"

#include "tl-csv.h"
#include "tl-input-file.h"
#include "tl-lines.h"
#include "tl-model-info.h"

#include <glib/gstdio.h>

#define MAX_TABLE_BYTES (64 << 20)

typedef struct {
    char *file;
    char *person;
    char *label;
    char *group; /* may be empty */
    GStrv cells;
    size_t line;
} Row;

static void row_clear(void *data)
{
    Row *row = data;
    g_free(row->file);
    g_free(row->person);
    g_free(row->label);
    g_free(row->group);
    g_strfreev(row->cells);
}

static GArray *new_rows(void)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Row));
    g_array_set_clear_func(rows, row_clear);
    return rows;
}

static char *name_key(const char *name)
{
    g_autofree char *folded = g_utf8_casefold(name, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_ALL);
}

static int compare_names(const char *a, const char *b)
{
    g_autofree char *key_a = name_key(a);
    g_autofree char *key_b = name_key(b);
    return strcmp(key_a, key_b);
}

static int compare_name_items(const void *a, const void *b)
{
    return compare_names(*(char *const *)a, *(char *const *)b);
}

/* The index of `name`, or of the list's terminator. */
static size_t find_name(char *const *names, const char *name)
{
    size_t at = 0;
    while (names[at] != NULL && compare_names(names[at], name) != 0)
        at++;
    return at;
}

/* The distinct texts of one member of the rows, sorted, each as it is first spelt. */
static GStrv distinct_names(const GArray *rows, size_t member_offset, size_t *count)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (size_t i = 0; i < rows->len; i++) {
        const char *name = G_STRUCT_MEMBER(char *, &g_array_index(rows, Row, i), member_offset);
        if (*name != '\0' && g_hash_table_add(seen, name_key(name)))
            g_strv_builder_add(builder, name);
    }
    GStrv names = g_strv_builder_end(builder);
    *count = g_strv_length(names);
    qsort(names, *count, sizeof *names, compare_name_items);
    return names;
}

static size_t sorted_index(char *const *names, size_t count, const char *name)
{
    return (char *const *)bsearch(&name, names, count, sizeof *names, compare_name_items) - names;
}

/* A table made on Windows has backslashes, and may spell a path in any letter case. */
static char *resolve_path(const char *folder, const char *file)
{
    g_autofree char *literal = g_canonicalize_filename(file, folder);
    if (g_file_test(literal, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&literal);
    g_autofree char *slashed = g_strdelimit(g_strdup(file), "\\", '/');
    g_autofree char *wanted = g_canonicalize_filename(slashed, folder);
    g_auto(GStrv) parts = g_strsplit(wanted + 1, "/", -1);
    char *path = g_strdup("/");
    for (size_t i = 0; parts[i] != NULL; i++) {
        g_autofree char *parent = path;
        path = g_build_filename(parent, parts[i], NULL);
        g_autoptr(GDir) dir =
            g_file_test(path, G_FILE_TEST_EXISTS) ? NULL : g_dir_open(parent, 0, NULL);
        g_autofree char *match = NULL;
        size_t n_matches = 0;
        for (const char *name = NULL; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
            if (g_ascii_strcasecmp(name, parts[i]) == 0 && n_matches++ == 0)
                match = g_build_filename(parent, name, NULL);
        if (n_matches == 1) {
            g_free(path);
            path = g_steal_pointer(&match);
        }
    }
    return path;
}

static bool add_row(TlCohort *cohort, GHashTable *people, const char *folder, Row *row,
                    GError **error)
{
    const size_t label = sorted_index(cohort->classes, cohort->n_classes, row->label);
    const int32_t group = *row->group == '\0'
                              ? TL_GROUP_NONE
                              : (int32_t)sorted_index(cohort->groups, cohort->n_groups, row->group);
    g_autofree char *key = name_key(row->person);
    TlPerson *person = g_hash_table_lookup(people, key);
    if (person == NULL) {
        person = &cohort->people[cohort->n_people++];
        *person = (TlPerson){g_strdup(row->person), label, group, g_steal_pointer(&row->cells)};
        g_hash_table_insert(people, g_steal_pointer(&key), person);
    }
    if (person->label != label)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s, line %zu: “%s” is labelled %s here and %s before"), cohort->path,
                       row->line, row->person, row->label, cohort->classes[person->label]);
    if (person->group != group)
        person->group = TL_GROUP_SEVERAL;
    cohort->files[cohort->n_files++] = (TlCohortFile){
        resolve_path(folder, row->file),
        g_utf8_make_valid(row->file, -1),
        (size_t)(person - cohort->people),
    };
    return true;
}

static TlCohort *cohort_from_rows(const char *path, const char *folder, GArray *rows,
                                  char **columns, GError **error)
{
    g_autoptr(TlCohort) cohort = g_atomic_rc_box_new0(TlCohort);
    cohort->path = g_strdup(path);
    cohort->columns = columns != NULL ? g_strdupv(columns) : g_new0(char *, 1);
    cohort->classes = distinct_names(rows, offsetof(Row, label), &cohort->n_classes);
    cohort->groups = distinct_names(rows, offsetof(Row, group), &cohort->n_groups);
    if (cohort->n_classes < 2 || cohort->n_classes > TL_MAX_CLASSES)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: a cohort needs 2 to %d classes, and this has %zu"), path,
                            TL_MAX_CLASSES, cohort->n_classes);
    cohort->files = g_new0(TlCohortFile, rows->len);
    cohort->people = g_new0(TlPerson, rows->len);
    g_autofree char *base = g_canonicalize_filename(folder, NULL);
    g_autoptr(GHashTable) people = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < rows->len; i++)
        if (!add_row(cohort, people, base, &g_array_index(rows, Row, i), error))
            return NULL;
    return g_steal_pointer(&cohort);
}

static const char *cell_under(const TlCsvRow *row, const TlCsvRow *header, const char *heading)
{
    const size_t column = find_name(header->cells, heading);
    return column < MIN(header->n_cells, row->n_cells) ? row->cells[column] : "";
}

static bool read_row(GArray *rows, const TlCsvRow *line, const TlCsvRow *header, const char *name,
                     GError **error)
{
    static const char *const required[] = {"file", "person", "label"};
    for (size_t i = 0; i < G_N_ELEMENTS(required); i++)
        if (*cell_under(line, header, required[i]) == '\0')
            return tl_fail(error, TL_ERROR_DAMAGED, _("%s, line %zu: nothing under “%s”"), name,
                           line->line, required[i]);
    for (size_t i = header->n_cells; i < line->n_cells; i++)
        if (*line->cells[i] != '\0')
            return tl_fail(error, TL_ERROR_DAMAGED,
                           _("%s, line %zu: more cells than headings; put quotes around a text "
                             "that holds the separator"),
                           name, line->line);
    Row row = {
        g_strdup(cell_under(line, header, "file")),  g_strdup(cell_under(line, header, "person")),
        g_strdup(cell_under(line, header, "label")), g_strdup(cell_under(line, header, "group")),
        g_new0(char *, header->n_cells + 1),         line->line,
    };
    for (size_t i = 0; i < header->n_cells; i++)
        row.cells[i] = g_strdup(i < line->n_cells ? line->cells[i] : "");
    g_array_append_val(rows, row);
    return true;
}

static bool check_header(const TlCsvRow *header, const char *name, GError **error)
{
    static const char *const headings[] = {"file", "person", "label", "group"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++) {
        const size_t column = find_name(header->cells, headings[i]);
        if (column == header->n_cells && strcmp(headings[i], "group") != 0)
            return tl_fail(error, TL_ERROR_DAMAGED, _("%s has no column “%s”"), name, headings[i]);
        char *const *rest = header->cells + MIN(column + 1, header->n_cells);
        if (rest[find_name(rest, headings[i])] != NULL)
            return tl_fail(error, TL_ERROR_DAMAGED, _("%s has two columns “%s”"), name,
                           headings[i]);
    }
    return true;
}

static bool is_header(const TlCsvRow *row)
{
    return (find_name(row->cells, "file") < row->n_cells) +
               (find_name(row->cells, "person") < row->n_cells) +
               (find_name(row->cells, "label") < row->n_cells) >=
           2;
}

static char *doubt_encoding(const GPtrArray *table)
{
    for (guint i = 0; i < table->len; i++) {
        const TlCsvRow *row = table->pdata[i];
        if (row->foreign)
            return tl_lines_doubt(row->line);
    }
    return NULL;
}

TlCohort *tl_cohort_parse(const uint8_t *bytes, size_t size, const char *name, GError **error)
{
    g_autoptr(GPtrArray) table = tl_csv_parse(bytes, size, name, error);
    if (table == NULL)
        return NULL;
    /* A title may stand above the headings. */
    size_t at = 0;
    while (at < table->len && !is_header(table->pdata[at]))
        at++;
    if (at == table->len)
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("%s: no row has the headings file, person and label"), name);
    const TlCsvRow *header = table->pdata[at];
    if (!check_header(header, name, error))
        return NULL;
    g_autoptr(GArray) rows = new_rows();
    while (++at < table->len)
        if (!is_header(table->pdata[at]) && !read_row(rows, table->pdata[at], header, name, error))
            return NULL;
    g_autofree char *folder = g_path_get_dirname(name);
    TlCohort *cohort = cohort_from_rows(name, folder, rows, header->cells, error);
    if (cohort != NULL)
        cohort->warning = doubt_encoding(table);
    return cohort;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Sorted, so that the same folder gives the same folds on every file system. */
static GPtrArray *list_folder(const char *root, const char *relative)
{
    GPtrArray *entries = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = g_build_filename(root, relative, NULL);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name = NULL; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
        if (name[0] != '.')
            g_ptr_array_add(entries, g_build_filename(relative, name, NULL));
    g_ptr_array_sort(entries, compare_paths);
    return entries;
}

/* An entry of a class's folder is one person: a recording, or a folder of their recordings. */
static void add_person(GArray *rows, const char *root, const char *class_folder, const char *entry)
{
    g_autofree char *path = g_build_filename(root, entry, NULL);
    g_autofree char *person = g_utf8_make_valid(entry, -1);
    g_autoptr(GPtrArray) files = list_folder(root, entry);
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_ptr_array_add(files, g_strdup(entry));
        char *dot = strrchr(strrchr(person, '/'), '.');
        if (dot != NULL)
            *dot = '\0';
    }
    for (size_t i = 0; i < files->len; i++) {
        const Row row = {g_strdup(files->pdata[i]), g_strdup(person),
                         g_utf8_make_valid(class_folder, -1), g_strdup(""), g_new0(char *, 1)};
        g_array_append_val(rows, row);
    }
}

static TlCohort *open_folders(const char *root, GError **error)
{
    g_autoptr(GArray) rows = new_rows();
    g_autoptr(GPtrArray) classes = list_folder(root, "");
    for (size_t k = 0; k < classes->len; k++) {
        g_autoptr(GPtrArray) entries = list_folder(root, classes->pdata[k]);
        for (size_t i = 0; i < entries->len; i++)
            add_person(rows, root, classes->pdata[k], entries->pdata[i]);
    }
    return cohort_from_rows(root, root, rows, NULL, error);
}

TlCohort *tl_cohort_open(const char *path, GError **error)
{
    g_autofree char *table = g_build_filename(path, "cohort.csv", NULL);
    if (g_file_test(table, G_FILE_TEST_IS_REGULAR))
        path = table;
    else if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return open_folders(path, error);
    g_autoptr(GBytes) bytes = tl_read_file(path, MAX_TABLE_BYTES, error);
    return bytes != NULL ? tl_cohort_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                           path, error)
                         : NULL;
}

static void cohort_clear(void *data)
{
    TlCohort *cohort = data;
    for (size_t i = 0; i < cohort->n_files; i++) {
        g_free(cohort->files[i].path);
        g_free(cohort->files[i].name);
    }
    for (size_t i = 0; i < cohort->n_people; i++) {
        g_free(cohort->people[i].name);
        g_strfreev(cohort->people[i].cells);
    }
    g_free(cohort->files);
    g_free(cohort->people);
    g_free(cohort->path);
    g_free(cohort->warning);
    g_strfreev(cohort->classes);
    g_strfreev(cohort->groups);
    g_strfreev(cohort->columns);
}

TlCohort *tl_cohort_ref(TlCohort *cohort)
{
    return g_atomic_rc_box_acquire(cohort);
}

void tl_cohort_unref(TlCohort *cohort)
{
    g_atomic_rc_box_release_full(cohort, cohort_clear);
}

bool tl_cohort_find_column(const TlCohort *cohort, const char *name, size_t *column, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    *column = find_name(cohort->columns, valid);
    return cohort->columns[*column] != NULL ||
           tl_fail(error, TL_ERROR_MISMATCH, _("%s has no column “%s”"), cohort->path, valid);
}

bool tl_cohort_positive_class(const TlCohort *cohort, const char *name, size_t *index,
                              GError **error)
{
    static const char *const without[] = {
        "control", "controls", "healthy", "hc", "normal", "background", "negative", "no", "0", NULL,
    };
    if (name == NULL) {
        const bool first_is_control =
            without[find_name((char *const *)without, cohort->classes[0])] != NULL;
        *index = first_is_control;
        return true;
    }
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    *index = find_name(cohort->classes, valid);
    return *index < cohort->n_classes ||
           tl_fail(error, TL_ERROR_USAGE, _("%s has no class “%s”"), cohort->path, valid);
}

bool tl_cohort_check_output(const TlCohort *cohort, const char *path, GError **error)
{
    GStatBuf target;
    if (g_stat(path, &target) != 0)
        return true;
    for (size_t i = 0; i <= cohort->n_files; i++) {
        GStatBuf own;
        if (g_stat(i < cohort->n_files ? cohort->files[i].path : cohort->path, &own) == 0 &&
            own.st_dev == target.st_dev && own.st_ino == target.st_ino)
            return tl_fail(error, TL_ERROR_USAGE,
                           _("%s: that is a file of the cohort, which is never written"), path);
    }
    return true;
}
