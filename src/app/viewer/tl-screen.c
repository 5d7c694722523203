/* Names screens, and draws the ruler by which one is calibrated. */
#include "tl-screen.h"

#include "tl-prompts.h"
#include "tl-widgets.h"

#define RULER_MM 100
#define CARD_MM 85.6
#define MARGIN_PX 12
#define PLAUSIBLE_PX_PER_MM 8

typedef struct {
    GtkWidget *widget;
    TlPreferences *preferences;
    GtkAdjustment *px_per_mm;
} Calibration;

static GdkMonitor *monitor_of(GtkWidget *widget)
{
    GtkNative *native = gtk_widget_get_native(widget);
    GdkSurface *surface = native != NULL ? gtk_native_get_surface(native) : NULL;
    return surface != NULL
               ? gdk_display_get_monitor_at_surface(gtk_widget_get_display(widget), surface)
               : NULL;
}

/* Another resolution or scale is another screen. */
static char *name_screen(GdkMonitor *monitor)
{
    GdkRectangle size = {0};
    const char *model = monitor != NULL ? gdk_monitor_get_model(monitor) : NULL;
    if (monitor != NULL)
        gdk_monitor_get_geometry(monitor, &size);
    g_autofree char *valid = g_utf8_make_valid(model != NULL ? model : "screen", -1);
    return g_strdup_printf("%s %dx%d", valid, size.width, size.height);
}

double tl_screen_px_per_mm(GtkWidget *widget, TlPreferences *preferences)
{
    GdkMonitor *monitor = monitor_of(widget);
    g_autofree char *name = name_screen(monitor);
    const double calibrated = tl_preferences_get_px_per_mm(preferences, name);
    if (calibrated > 0)
        return calibrated;
    if (monitor == NULL || gdk_monitor_get_width_mm(monitor) <= 0)
        return TL_USUAL_PX_PER_MM;
    GdkRectangle size;
    gdk_monitor_get_geometry(monitor, &size);
    const double reported = (double)size.width / gdk_monitor_get_width_mm(monitor);
    return reported >= TL_MIN_PX_PER_MM && reported <= PLAUSIBLE_PX_PER_MM ? reported
                                                                           : TL_USUAL_PX_PER_MM;
}

static void draw_ruler(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *adjustment)
{
    const double px_per_mm = gtk_adjustment_get_value(adjustment);
    g_auto(TlCanvas) canvas;
    tl_widget_init_canvas(area, cr, &canvas);
    const TlColor *ink = &canvas.style->ink;
    for (int32_t mm = 0; mm <= RULER_MM; mm++) {
        const double x = MARGIN_PX + mm * px_per_mm;
        tl_canvas_vertical(&canvas, x, 0, mm % 10 == 0 ? 18 : mm % 5 == 0 ? 12 : 7, *ink);
        g_autofree char *label = g_strdup_printf("%d", mm);
        if (mm % 10 == 0)
            tl_canvas_text(&canvas, x, 27, (TlText){.align = 0.5, .color = ink}, label);
    }
    const TlRect card = {MARGIN_PX, 42, CARD_MM * px_per_mm, 30};
    tl_canvas_fill(&canvas, card, tl_color_fade(canvas.style->accent, 0.25));
    tl_canvas_text(&canvas, card.x + 10, card.y + card.height / 2, (TlText){.color = ink},
                   _("The long side of a bank card"));
}

static void save(AdwMessageDialog *dialog, const char *response, Calibration *calibration)
{
    g_autofree char *name = name_screen(monitor_of(calibration->widget));
    g_autoptr(GError) error = NULL;
    if (!tl_preferences_set_px_per_mm(calibration->preferences, name,
                                      gtk_adjustment_get_value(calibration->px_per_mm), &error))
        tl_prompt_message(calibration->widget, _("Cannot Save the Calibration"), error->message);
}

static void free_calibration(void *data, GClosure *closure)
{
    g_autofree Calibration *calibration = data;
    g_object_unref(calibration->preferences);
}

void tl_screen_calibrate(GtkWidget *widget, TlPreferences *preferences)
{
    AdwMessageDialog *dialog = tl_message_dialog_new(
        widget, _("Calibrate the Screen"),
        _("Hold a ruler or a bank card against the screen, and move the slider until they match. "
          "Sensitivity and speed are then true on this screen."));
    const double now = tl_screen_px_per_mm(widget, preferences);
    GtkAdjustment *px_per_mm =
        gtk_adjustment_new(now, TL_MIN_PX_PER_MM, TL_MAX_PX_PER_MM, 0.01, 0.1, 0);
    GtkWidget *ruler = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 440, "content-height",
                                    76, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(ruler), draw_ruler, g_object_ref(px_per_mm),
                                   g_object_unref);
    g_signal_connect_object(px_per_mm, "value-changed", G_CALLBACK(gtk_widget_queue_draw), ruler,
                            G_CONNECT_SWAPPED);
    GtkWidget *slider = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, px_per_mm);
    gtk_widget_set_name(slider, "px_per_mm");
    gtk_accessible_update_property(GTK_ACCESSIBLE(slider), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Pixels to a millimetre"), -1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_box_append(GTK_BOX(box), ruler);
    gtk_box_append(GTK_BOX(box), slider);
    adw_message_dialog_set_extra_child(dialog, box);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "save", _("_Save"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "save", ADW_RESPONSE_SUGGESTED);
    const Calibration calibration = {GTK_WIDGET(gtk_widget_get_root(widget)),
                                     g_object_ref(preferences), px_per_mm};
    g_signal_connect_data(dialog, "response::save", G_CALLBACK(save),
                          g_memdup2(&calibration, sizeof calibration), free_calibration, 0);
    gtk_window_present(GTK_WINDOW(dialog));
}
