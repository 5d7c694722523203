/* The cohort in numbers, the files that cannot be used, and every recording. */
#include "tl-tabs.h"

#include "tl-model-info.h"
#include "tl-panels.h"
#include "tl-result-text.h"
#include "tl-text-table.h"
#include "tl-ticks.h"

#include <math.h>

#define PROBLEMS_HEIGHT_PX 120
#define CHART_WIDTH_PX 300

static void add_tiles(GtkBox *content, JsonObject *facts)
{
    const struct {
        const char *title;
        double count;
    } tiles[] = {
        {_("People"), tl_result_number(facts, "people")},
        {_("Classes"), (double)tl_json_length(tl_result_list(facts, "classes"))},
        {_("Groups"), (double)tl_json_length(tl_result_list(facts, "groups"))},
        {_("Segments"), tl_result_number(facts, "segments")},
        {_("Segments left out"), tl_result_number(facts, "left_out")},
        {_("Unusable files"), (double)tl_json_length(tl_result_list(facts, "unusable"))},
    };
    GtkBox *row = tl_tab_add_row(content);
    gtk_widget_set_vexpand(GTK_WIDGET(row), FALSE);
    for (size_t i = 0; i < G_N_ELEMENTS(tiles); i++) {
        GtkBox *tile = tl_panel_add(row, NULL, NULL);
        g_autofree char *count = g_strdup_printf("%.0f", tiles[i].count);
        gtk_box_set_spacing(tile, 0);
        gtk_box_append(tile, tl_line_new(count, "title-2 numeric", 0));
        gtk_box_append(tile, tl_paragraph_new(tiles[i].title, "panel-note"));
    }
}

static void append_problem(GString *text, const TlCohortFile *file, const char *problem)
{
    g_autoptr(GString) line = g_string_new(problem);
    g_string_replace(line, file->path, file->name, 0);
    g_string_append(text, text->len > 0 ? "\n" : "");
    if (strstr(line->str, file->name) == NULL)
        g_string_append_printf(text, "%s: ", file->name);
    g_string_append(text, line->str);
}

static void add_problems(GtkBox *content, const TlDataset *dataset)
{
    g_autoptr(GString) text = g_string_new(NULL);
    size_t count = 0;
    for (size_t i = 0; i < dataset->cohort->n_files; i++)
        if (dataset->files[i].problem != NULL) {
            append_problem(text, &dataset->cohort->files[i], dataset->files[i].problem);
            count++;
        }
    if (count == 0)
        return;
    g_autofree char *title =
        g_strdup_printf(ngettext("%zu file cannot be used, and is left out",
                                 "%zu files cannot be used, and are left out", count),
                        count);
    GtkBox *panel = tl_panel_add(content, NULL, NULL);
    GtkWidget *notice = tl_notice_new(TL_NOTICE_WARNING, title);
    GtkWidget *causes = tl_paragraph_new(text->str, "causes");
    g_object_set(causes, "selectable", TRUE, "focusable", FALSE, NULL);
    gtk_widget_add_css_class(notice, "heading");
    gtk_widget_add_css_class(GTK_WIDGET(panel), "troubled");
    gtk_box_append(panel, notice);
    /* A scrolled window is never lower than its scroll bar, which is too much for a line or two. */
    if (count > 4)
        causes = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", causes, "hscrollbar-policy",
                              GTK_POLICY_NEVER, "overlay-scrolling", FALSE, "height-request",
                              PROBLEMS_HEIGHT_PX, NULL);
    gtk_box_append(panel, causes);
}

static TlChart *counts_chart(const TlCohort *cohort, JsonObject *facts, const char *key,
                             const char *title)
{
    TlChart *chart = tl_row_chart_new_bars(title, (const char *const *)cohort->classes, true);
    double counts[TL_MAX_CLASSES];
    for (size_t k = 0; k < cohort->n_classes; k++)
        counts[k] = tl_result_number(tl_json_object_at(tl_result_list(facts, "classes"), k), key);
    tl_row_chart_add_bars(chart, _("All"), counts);
    return chart;
}

static TlChart *people_chart(const TlCohort *cohort, JsonObject *facts)
{
    TlChart *chart = counts_chart(cohort, facts, "people", _("People"));
    for (size_t i = 0; i < cohort->n_groups; i++) {
        size_t n_counts = 0;
        g_autofree double *counts =
            tl_json_dup_numbers(tl_json_object_at(tl_result_list(facts, "groups"), i),
                                "people_by_class", &n_counts, NULL);
        if (n_counts == cohort->n_classes)
            tl_row_chart_add_bars(chart, cohort->groups[i], counts);
    }
    return chart;
}

static void add_recording(GListStore *rows, const TlDataset *dataset, size_t index)
{
    const TlCohort *cohort = dataset->cohort;
    const TlDatasetFile *file = &dataset->files[index];
    const TlPerson *person = &cohort->people[cohort->files[index].person];
    const bool usable = file->problem == NULL;
    g_autofree char *length = tl_format_time(file->duration_s, 1);
    g_autofree char *segments = g_strdup_printf("%zu", file->n_samples);
    g_autofree char *left_out = g_strdup_printf("%zu", file->n_left_out);
    const char *const cells[] = {
        cohort->files[index].name,      person->name,
        cohort->classes[person->label], person->group >= 0 ? cohort->groups[person->group] : "—",
        usable ? length : "—",          usable ? segments : _("Unusable"),
        usable ? left_out : "—",        NULL};
    tl_text_rows_add(rows, cells, !usable, cohort->files[index].path);
}

static GtkWidget *recordings_table(const TlDataset *dataset)
{
    const TlColumn columns[] = {
        {_("File"), .keep_end = true},
        {_("Person"), .keep_end = true},
        {_("Class")},
        {dataset->cohort->n_groups > 0 ? _("Group") : NULL},
        {_("Length"), true},
        {_("Segments"), true},
        {_("Left out"), true},
    };
    GListStore *rows = tl_text_rows_new();
    for (size_t i = 0; i < dataset->cohort->n_files; i++)
        if (dataset->files[i].problem != NULL)
            add_recording(rows, dataset, i);
    for (size_t i = 0; i < dataset->cohort->n_files; i++)
        if (dataset->files[i].n_samples > 0)
            add_recording(rows, dataset, i);
    return tl_text_table_new(_("Recordings"), columns, G_N_ELEMENTS(columns), rows);
}

GtkWidget *tl_cohort_tab_new(const TlDataset *dataset)
{
    const TlCohort *cohort = dataset->cohort;
    const TlRecipe *recipe = dataset->recipe;
    g_autoptr(JsonObject) facts = tl_dataset_describe(dataset);
    g_autofree char *folder = g_path_get_dirname(cohort->path);
    g_autofree char *name = g_filename_display_basename(
        g_str_has_suffix(cohort->path, "/cohort.csv") ? folder : cohort->path);
    g_autofree char *subtitle = g_strdup_printf(
        _("As %s reads it: segments of %g s at %g Hz. Its rules leave out the flat, clipped and "
          "artefact-laden."),
        recipe->name, round(100 * recipe->segment_s) / 100, recipe->rate_hz);
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(name, subtitle, &content);
    add_tiles(content, facts);
    if (dataset->cohort->warning != NULL)
        gtk_box_append(content, tl_notice_new(TL_NOTICE_WARNING, dataset->cohort->warning));
    add_problems(content, dataset);

    GtkBox *row = tl_tab_add_row(content);
    gtk_box_set_homogeneous(row, FALSE);
    GtkBox *charts = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                  gtk_box_get_spacing(row), "width-request", CHART_WIDTH_PX,
                                  "hexpand", FALSE, NULL);
    gtk_box_append(row, GTK_WIDGET(charts));
    tl_panel_add_chart(charts,
                       cohort->n_groups > 0 ? _("People by class and group") : _("People by class"),
                       NULL, people_chart(cohort, facts));
    tl_panel_add_chart(charts, _("Segments by class"), NULL,
                       counts_chart(cohort, facts, "segments", _("Segments")));
    GtkBox *panel = tl_panel_add(row, _("Recordings"), _("Click one to open it."));
    gtk_box_append(panel, recordings_table(dataset));
    return tab;
}
