/* The 10-10 system, computed from its rows and columns. */
#include "tl-electrodes.h"

#include "tl-text.h"

#include <math.h>

#define REFERENCES                                                                                 \
    "ref|le|re|ar|av|avg|aav|average|car|com|gnd|g2|0|a1|a2|m1|m2|a1a2|a1+a2|a12|m1m2|m1+m2|ears"

typedef struct {
    const char *name;
    double x;
    double y;
} Electrode;

/* Each row runs from the midline (z) to the ring through T7 (7 and 8), and one step past it. */
static const struct {
    const char *inner;
    const char *outer;
} rows[] = {{"AF", "AF"}, {"F", "F"}, {"FC", "FT"}, {"C", "T"},
            {"CP", "TP"}, {"P", "P"}, {"PO", "PO"}};

/* Left and midline electrodes outside those rows, by angle from the nose. */
static const struct {
    const char *left;
    const char *right;
    double angle_deg;
    double radius;
} rim[] = {
    {"Fpz", NULL, 0, 1},      {"Fp1", "Fp2", 18, 1}, {"O1", "O2", 162, 1},
    {"Oz", NULL, 180, 1},     {"Nz", NULL, 0, 1.25}, {"Iz", NULL, 180, 1.25},
    {"O9", "O10", 162, 1.25}, {"A1", "A2", 96, 1.3}, {"M1", "M2", 116, 1.3},
};

static void add_pair(GArray *table, const char *left, const char *right, double x, double y)
{
    const Electrode pair[] = {{g_intern_string(left), -x, y}, {g_intern_string(right), x, y}};
    g_array_append_vals(table, pair, right != NULL ? 2 : 1);
}

static void add_row(GArray *table, size_t row)
{
    const double angle = (double)(row + 2) * G_PI / 10;
    const double middle_y = 0.75 - 0.25 * (double)row;
    g_autofree char *middle = g_strconcat(rows[row].inner, "z", NULL);
    add_pair(table, middle, NULL, 0, middle_y);
    for (uint32_t step = 1; step <= 5; step++) {
        const char *prefix = step < 4 ? rows[row].inner : rows[row].outer;
        g_autofree char *left = g_strdup_printf("%s%u", prefix, 2 * step - 1);
        g_autofree char *right = g_strdup_printf("%s%u", prefix, 2 * step);
        /* Seen from above a row bends like a parabola. */
        const double t = step / 4.0;
        add_pair(table, left, right, t * sin(angle),
                 step < 4 ? middle_y + t * t * (cos(angle) - middle_y) : t * cos(angle));
    }
}

static void *build_table(void *unused)
{
    GArray *table = g_array_new(FALSE, FALSE, sizeof(Electrode));
    for (size_t row = 0; row < G_N_ELEMENTS(rows); row++)
        add_row(table, row);
    for (size_t i = 0; i < G_N_ELEMENTS(rim); i++) {
        const double angle = rim[i].angle_deg * G_PI / 180;
        add_pair(table, rim[i].left, rim[i].right, rim[i].right ? rim[i].radius * sin(angle) : 0,
                 rim[i].radius * cos(angle));
    }
    return table;
}

static const Electrode *find_name(const char *name)
{
    static GOnce once = G_ONCE_INIT;
    static const char *const old_names[][2] = {
        {"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}};
    for (size_t i = 0; i < G_N_ELEMENTS(old_names); i++)
        if (g_ascii_strcasecmp(name, old_names[i][0]) == 0)
            name = old_names[i][1];
    const GArray *table = g_once(&once, build_table, NULL);
    for (size_t i = 0; i < table->len; i++)
        if (g_ascii_strcasecmp(name, g_array_index(table, Electrode, i).name) == 0)
            return &g_array_index(table, Electrode, i);
    return NULL;
}

static const Electrode *find_label(const char *label)
{
    g_autofree char *text = tl_text_trim(g_utf8_make_valid(label, -1));
    g_auto(GStrv) words = g_strsplit_set(text, " \t-_.:/()'", -1);
    const Electrode *found = NULL;
    for (char **word = words; *word != NULL; word++) {
        if (**word == '\0' || tl_text_is_one_of(*word, "eeg|raw"))
            continue;
        if (found == NULL) {
            found = find_name(*word);
            if (found == NULL)
                return NULL;
        } else if (!tl_text_is_one_of(*word, REFERENCES) || tl_text_is_one_of(found->name, *word)) {
            return NULL;
        }
    }
    return found;
}

const char *tl_electrode_name(const char *label)
{
    const Electrode *electrode = find_label(label);
    return electrode != NULL ? electrode->name : NULL;
}

static char *fold(const char *label)
{
    g_autofree char *text = tl_text_trim(g_utf8_make_valid(label, -1));
    g_autofree char *folded = g_utf8_casefold(text, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT);
}

bool tl_labels_match(const char *a, const char *b)
{
    const Electrode *electrode = find_label(a);
    if (electrode != NULL)
        return electrode == find_label(b);
    g_autofree char *folded_a = fold(a);
    g_autofree char *folded_b = fold(b);
    return g_str_equal(folded_a, folded_b);
}

bool tl_electrode_position(const char *label, double *x, double *y)
{
    const Electrode *electrode = find_label(label);
    if (electrode == NULL)
        return false;
    *x = electrode->x;
    *y = electrode->y;
    return true;
}
