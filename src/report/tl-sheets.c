/* Records each page, so that it can be replayed to a PDF, a printer or the screen. */
#include "tl-sheets.h"

#define FOOTER_HEIGHT 16
#define NAME_WIDTH 128
#define CAPTION_PX 11
#define HEADING_HEIGHT 38
#define PARAGRAPH_GAP 3

static void close_page(TlSheets *sheets)
{
    tl_canvas_clear(&sheets->canvas);
    g_clear_pointer(&sheets->canvas.cr, cairo_destroy);
}

void tl_sheets_init(TlSheets *sheets, double width, double height)
{
    *sheets = (TlSheets){width, height,
                         g_ptr_array_new_with_free_func((GDestroyNotify)cairo_surface_destroy)};
    tl_sheets_turn(sheets);
}

void tl_sheets_clear(TlSheets *sheets)
{
    close_page(sheets);
    g_ptr_array_unref(sheets->pages);
}

void tl_sheets_turn(TlSheets *sheets)
{
    close_page(sheets);
    cairo_surface_t *page = cairo_recording_surface_create(
        CAIRO_CONTENT_COLOR_ALPHA, &(cairo_rectangle_t){0, 0, sheets->width, sheets->height});
    g_ptr_array_add(sheets->pages, page);
    tl_canvas_init(&sheets->canvas, cairo_create(page), tl_plot_style_get(false), NULL);
    sheets->y = TL_SHEET_MARGIN;
}

double tl_sheets_room(const TlSheets *sheets)
{
    return sheets->height - TL_SHEET_MARGIN - FOOTER_HEIGHT - sheets->y;
}

static void make_room(TlSheets *sheets, double height)
{
    if (height > tl_sheets_room(sheets) && sheets->y > TL_SHEET_MARGIN)
        tl_sheets_turn(sheets);
}

TlRect tl_sheets_take(TlSheets *sheets, double height)
{
    make_room(sheets, height);
    const TlRect rect = {TL_SHEET_MARGIN, sheets->y, sheets->width - 2 * TL_SHEET_MARGIN, height};
    sheets->y += height;
    return rect;
}

void tl_sheets_heading(TlSheets *sheets, const char *text, double height_after)
{
    make_room(sheets, HEADING_HEIGHT + height_after);
    const TlRect rect = tl_sheets_take(sheets, HEADING_HEIGHT);
    TlCanvas *canvas = &sheets->canvas;
    tl_canvas_text(
        canvas, rect.x, rect.y + 20,
        (TlText){
            .size_px = 14, .bold = true, .max_width = rect.width, .color = &canvas->style->ink},
        text);
    tl_canvas_horizontal(canvas, rect.x, tl_rect_right(rect), rect.y + 31,
                         tl_color_fade(canvas->style->ink, 0.2));
}

static PangoLayout *wrap(TlSheets *sheets, double indent, TlText options, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    options.size_px = options.size_px > 0 ? options.size_px : TL_SHEET_TEXT_PX;
    options.max_width = sheets->width - 2 * TL_SHEET_MARGIN - indent;
    return tl_canvas_wrap(&sheets->canvas, options, valid);
}

double tl_sheets_measure(TlSheets *sheets, double indent, TlText options, const char *text)
{
    int height;
    pango_layout_get_pixel_size(wrap(sheets, indent, options, text), NULL, &height);
    return height + PARAGRAPH_GAP;
}

void tl_sheets_text(TlSheets *sheets, double indent, TlText options, const char *text)
{
    /* It outlives the canvas of the page on which it begins. */
    g_autoptr(PangoLayout) layout = g_object_ref(wrap(sheets, indent, options, text));
    g_autoptr(PangoLayoutIter) line = pango_layout_get_iter(layout);
    do {
        PangoRectangle extents;
        pango_layout_iter_get_line_extents(line, NULL, &extents);
        const TlRect rect = tl_sheets_take(sheets, pango_units_to_double(extents.height));
        TlCanvas *canvas = &sheets->canvas;
        tl_canvas_set_color(canvas, options.color != NULL ? *options.color : canvas->style->ink);
        cairo_move_to(canvas->cr, rect.x + indent + pango_units_to_double(extents.x),
                      rect.y +
                          pango_units_to_double(pango_layout_iter_get_baseline(line) - extents.y));
        pango_cairo_show_layout_line(canvas->cr, pango_layout_iter_get_line_readonly(line));
        cairo_new_path(canvas->cr);
    } while (pango_layout_iter_next_line(line));
    sheets->y += PARAGRAPH_GAP;
}

void tl_sheets_fact(TlSheets *sheets, const char *name, const char *text)
{
    if (text == NULL || *text == '\0')
        return;
    const double line = tl_sheets_measure(sheets, 0, (TlText){0}, "") - PARAGRAPH_GAP;
    make_room(sheets, 2 * line);
    tl_canvas_text(&sheets->canvas, TL_SHEET_MARGIN, sheets->y + line / 2,
                   (TlText){.size_px = TL_SHEET_TEXT_PX, .max_width = NAME_WIDTH - 6}, name);
    tl_sheets_text(sheets, NAME_WIDTH, (TlText){0}, text);
}

void tl_sheets_caption(TlSheets *sheets, const char *text)
{
    tl_sheets_text(sheets, 0, (TlText){.size_px = CAPTION_PX, .color = &sheets->canvas.style->dim},
                   text);
}

void tl_sheets_chart(TlSheets *sheets, const char *title, const TlChart *chart, const char *caption)
{
    const double below = tl_sheets_measure(sheets, 0, (TlText){.size_px = CAPTION_PX}, caption);
    /* A model of very many channels asks for more than a page has. */
    const double height = MIN(chart->height_px, 0.7 * sheets->height);
    tl_sheets_heading(sheets, title, height + below);
    const TlRect rect = tl_sheets_take(sheets, height);
    chart->draw(chart, &sheets->canvas, rect);
    tl_sheets_caption(sheets, caption);
}
