/* Holds plates, and lays them down a picture. */
#include "tl-plate.h"

#include "tl-figure.h"

#include <cairo-svg.h>
#include <math.h>

#define WIDTH 900
#define MARGIN 24
#define PNG_SCALE 2

static void plate_free(void *data)
{
    g_autofree TlPlate *plate = data;
    g_free(plate->name);
    g_free(plate->caption);
    tl_chart_free(plate->chart);
}

GPtrArray *tl_plates_new(void)
{
    return g_ptr_array_new_with_free_func(plate_free);
}

void tl_plates_add(GPtrArray *plates, const char *name, const char *caption, TlChart *chart)
{
    const TlPlate plate = {g_strdup(name), g_strdup(caption), chart};
    g_ptr_array_add(plates, g_memdup2(&plate, sizeof plate));
}

static double add_text(TlCanvas *canvas, double y, TlText options, const char *text)
{
    return y + 8 +
           tl_canvas_paragraph(canvas, (TlRect){MARGIN, y, WIDTH - 2 * MARGIN, 1e4}, options, text);
}

/* Returns the height that it took. */
static double draw(cairo_t *cr, TlPlate *const *plates, size_t count, const char *title,
                   const char *footer)
{
    g_auto(TlCanvas) canvas = {0};
    tl_canvas_init(&canvas, cr, tl_plot_style_get(false), NULL);
    tl_canvas_set_color(&canvas, canvas.style->background);
    cairo_paint(cr);
    const TlColor *ink = &canvas.style->ink;
    double y =
        add_text(&canvas, MARGIN, (TlText){.size_px = 17, .bold = true, .color = ink}, title);
    for (size_t i = 0; i < count; i++) {
        const TlChart *chart = plates[i]->chart;
        y = add_text(&canvas, y + 6, (TlText){.size_px = 13, .bold = true, .color = ink},
                     plates[i]->name);
        chart->draw(chart, &canvas, (TlRect){MARGIN, y, WIDTH - 2 * MARGIN, chart->height_px});
        y = add_text(&canvas, y + chart->height_px + 8, (TlText){.size_px = 12, .color = ink},
                     plates[i]->caption);
    }
    return ceil(add_text(&canvas, y + 4, (TlText){.size_px = 11}, footer) + MARGIN - 8);
}

bool tl_plates_write(const GPtrArray *plates, size_t first, size_t count, const char *title,
                     const char *footer, const char *path, GError **error)
{
    bool png = false;
    if (!tl_figure_format(path, &png, error))
        return false;
    TlPlate *const *shown = (TlPlate *const *)plates->pdata + first;
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    cairo_t *cr = cairo_create(surface);
    const double height = draw(cr, shown, count, title, footer);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);

    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (png) {
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, PNG_SCALE * WIDTH,
                                             PNG_SCALE * (int)height);
        cairo_surface_set_device_scale(surface, PNG_SCALE, PNG_SCALE);
    } else {
        surface = cairo_svg_surface_create_for_stream(tl_canvas_append_bytes, bytes, WIDTH, height);
    }
    cr = cairo_create(surface);
    draw(cr, shown, count, title, footer);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    if (png && status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_write_to_png_stream(surface, tl_canvas_append_bytes, bytes);
    return tl_canvas_write_file(surface, status, bytes, path, error);
}
