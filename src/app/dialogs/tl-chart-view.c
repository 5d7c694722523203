/* A drawing area that owns a chart. */
#include "tl-chart-view.h"

#include "tl-widgets.h"

#define LEAST_WIDTH_PX 170

/* GTK's context only records, and a canvas would take that for vector output. */
static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *user_data)
{
    const TlChart *chart = user_data;
    const int scale = gtk_widget_get_scale_factor(GTK_WIDGET(area));
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, scale * width, scale * height);
    cairo_surface_set_device_scale(image, scale, scale);
    cairo_t *own = cairo_create(image);
    TlCanvas canvas;
    tl_widget_init_canvas(area, own, &canvas);
    chart->draw(chart, &canvas, (TlRect){0, 0, width, height});
    tl_canvas_clear(&canvas);
    cairo_destroy(own);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_paint(cr);
    cairo_surface_destroy(image);
}

GtkWidget *tl_chart_view_new(const char *title, TlChart *chart)
{
    GtkWidget *view =
        g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG,
                     "content-width", LEAST_WIDTH_PX, "hexpand", TRUE, "focusable", TRUE, NULL);
    gtk_widget_add_css_class(view, "chart");
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    g_signal_connect_object(adw_style_manager_get_default(), "notify",
                            G_CALLBACK(gtk_widget_queue_draw), view, G_CONNECT_SWAPPED);
    tl_chart_view_set_chart(view, chart);
    return view;
}

void tl_chart_view_set_chart(GtkWidget *view, TlChart *chart)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   chart->description->str, -1);
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(view), (int)chart->height_px);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(view), draw, chart,
                                   (GDestroyNotify)tl_chart_free);
}
