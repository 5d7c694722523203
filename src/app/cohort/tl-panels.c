/* Tabs, rows and framed panels. */
#include "tl-panels.h"

#include "tl-chart-view.h"
#include "tl-cohort-resources.h"

#define GAP_PX 12
#define WIDEST_PX 1500

static GBytes *resource(const char *name, const char *suffix)
{
    g_autofree char *path = g_strconcat("/app/tracelight/cohort/", name, suffix, NULL);
    return g_resource_lookup_data(tl_cohort_page_get_resource(), path, 0, NULL);
}

void tl_class_use_cohort_template(void *klass, const char *name)
{
    g_autoptr(GBytes) bytes = resource(name, ".ui");
    g_type_ensure(TL_TYPE_NOTICE);
    gtk_widget_class_set_template(klass, bytes);
}

void tl_panels_ensure_style(void)
{
    static bool loaded;
    if (loaded)
        return;
    loaded = true;
    g_autoptr(GBytes) bytes = resource("cohort", ".css");
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    gtk_css_provider_load_from_data(provider, g_bytes_get_data(bytes, NULL),
                                    (gssize)g_bytes_get_size(bytes));
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static GtkBox *new_column(int32_t spacing)
{
    return GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, spacing));
}

GtkWidget *tl_tab_new(const char *title, const char *subtitle, GtkBox **content)
{
    GtkBox *heading = new_column(2);
    gtk_widget_add_css_class(GTK_WIDGET(heading), "tab-heading");
    gtk_box_append(heading, tl_paragraph_new(title, "title-3"));
    if (subtitle != NULL)
        gtk_box_append(heading, tl_paragraph_new(subtitle, "dim-label"));
    *content = new_column(GAP_PX);
    gtk_widget_add_css_class(GTK_WIDGET(*content), "tab-content");
    gtk_box_append(*content, GTK_WIDGET(heading));
    GtkWidget *clamp = g_object_new(ADW_TYPE_CLAMP, "maximum-size", WIDEST_PX,
                                    "tightening-threshold", WIDEST_PX, "child", *content, NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", clamp, NULL);
}

void tl_tab_add_warning(GtkBox *content, const char *text)
{
    GtkWidget *notice = tl_notice_new(TL_NOTICE_WARNING, text);
    gtk_widget_add_css_class(notice, "banner");
    gtk_box_append(content, notice);
}

GtkBox *tl_tab_add_row(GtkBox *content)
{
    GtkWidget *row =
        g_object_new(GTK_TYPE_BOX, "spacing", GAP_PX, "homogeneous", TRUE, "vexpand", TRUE, NULL);
    gtk_box_append(content, row);
    return GTK_BOX(row);
}

GtkBox *tl_panel_add(GtkBox *parent, const char *title, const char *note)
{
    GtkBox *panel = new_column(8);
    gtk_widget_add_css_class(GTK_WIDGET(panel), "cohort-panel");
    gtk_box_append(parent, GTK_WIDGET(panel));
    if (title == NULL)
        return panel;
    GtkBox *heading = new_column(1);
    gtk_box_append(heading, tl_line_new(title, "heading", 0));
    if (note != NULL)
        gtk_box_append(heading, tl_paragraph_new(note, "panel-note"));
    gtk_box_append(panel, GTK_WIDGET(heading));
    return panel;
}

GtkBox *tl_panel_add_chart(GtkBox *parent, const char *title, const char *note, TlChart *chart)
{
    GtkBox *panel = tl_panel_add(parent, title, note);
    GtkWidget *view = tl_chart_view_new(title, chart);
    gtk_widget_set_vexpand(view, TRUE);
    gtk_box_append(panel, view);
    return panel;
}

GtkWidget *tl_line_new(const char *text, const char *style, float align)
{
    g_auto(GStrv) classes = g_strsplit(style, " ", -1);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "xalign",
                                    align, "single-line-mode", TRUE, "css-classes", classes, NULL);
    tl_label_set_plain(GTK_LABEL(label), text);
    return label;
}
