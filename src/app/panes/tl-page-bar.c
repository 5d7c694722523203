/* Keeps the buttons' labels current, and gives each its menu as it is opened. */
#include "tl-page-bar.h"

#include "tl-derive.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-view-menus.h"

#include <math.h>

#define MAX_LABEL_CHARS 16
/* In a narrower toolbar the arrows would leave no room for the words. */
#define ROOMY_PX 780

enum {
    MONTAGE,
    FILTERS,
    SENSITIVITY,
    SPEED,
    N_BUTTONS
};

static const struct {
    const char *id;
    GMenuModel *(*build_menu)(TlDocument *document, TlPreferences *preferences);
} buttons[N_BUTTONS] = {
    {"montage_button", tl_view_menu_montages},
    {"filters_button", tl_view_menu_filters},
    {"sensitivity_button", tl_view_menu_sensitivities},
    {"speed_button", tl_view_menu_speeds},
};

struct _TlPageBar {
    GtkBox parent_instance;
    TlDocument *document; /* these two live as long as the page */
    TlPreferences *preferences;
    GtkMenuButton *buttons[N_BUTTONS];
};

G_DEFINE_FINAL_TYPE(TlPageBar, tl_page_bar, GTK_TYPE_BOX)

static char *montage_label(const TlMontage *montage)
{
    const char *const brief[TL_N_MONTAGE_KINDS] = {
        [TL_MONTAGE_LONGITUDINAL] = _("Longitudinal"), [TL_MONTAGE_TRANSVERSE] = _("Transverse")};
    const char *title = brief[montage->kind] != NULL ? brief[montage->kind] : montage->title;
    if (montage->hidden->len == 0)
        return g_strdup(title);
    return g_strdup_printf("%s (−%u)", title, montage->hidden->len);
}

static char *filters_label(const TlDisplayFilters *filters)
{
    const TlDisplayFilters band = {filters->high_pass_hz, filters->low_pass_hz};
    if (band.high_pass_hz == 0 && band.low_pass_hz == 0)
        return filters->notch_hz > 0 ? g_strdup_printf(_("Notch %g Hz"), filters->notch_hz)
                                     : g_strdup(_("No Filter"));
    g_autofree char *text = tl_display_filters_describe(&band);
    /* Translators: a filter's band and a notch, as in "0.5–70 Hz, N50". */
    return filters->notch_hz > 0 ? g_strdup_printf(_("%s, N%g"), text, filters->notch_hz)
                                 : g_steal_pointer(&text);
}

static char *sensitivity_label(const TlDisplay *display, const TlChannel *channel)
{
    const double steps = display->gain_steps[channel->kind];
    if (tl_display_is_calibrated(display, channel))
        return g_strdup_printf(_("%g µV/mm"), display->uv_per_mm[channel->kind]);
    return steps == 0 ? g_strdup(_("Auto")) : g_strdup_printf(_("Auto ×%.2g"), pow(G_SQRT2, steps));
}

static void update(TlPageBar *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    const TlDisplay *display = &scene.display;
    char *const labels[N_BUTTONS] = {
        montage_label(scene.montage),
        filters_label(&display->filters),
        sensitivity_label(display, &scene.recording->channels[scene.focus.channel]),
        display->mm_per_s > 0 ? g_strdup_printf(_("%g mm/s"), display->mm_per_s)
                              : tl_page_length_title(tl_selection_get_page_s(
                                    tl_document_get_selection(self->document))),
    };
    for (size_t i = 0; i < N_BUTTONS; i++) {
        gtk_label_set_text(GTK_LABEL(gtk_menu_button_get_child(self->buttons[i])), labels[i]);
        g_free(labels[i]);
    }
}

static void fill_menu(GtkMenuButton *button, void *user_data)
{
    TlPageBar *self = user_data;
    for (size_t i = 0; i < N_BUTTONS; i++) {
        g_autoptr(GMenuModel) menu = button == self->buttons[i]
                                         ? buttons[i].build_menu(self->document, self->preferences)
                                         : NULL;
        if (menu != NULL)
            gtk_menu_button_set_menu_model(button, menu);
    }
}

static GtkAdjustment *toolbar_extent(TlPageBar *self)
{
    GtkWidget *toolbar = gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_SCROLLED_WINDOW);
    return gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(toolbar));
}

static gboolean fit_arrows(GtkWidget *widget, GdkFrameClock *clock, void *user_data)
{
    TlPageBar *self = TL_PAGE_BAR(widget);
    const bool roomy = gtk_adjustment_get_page_size(toolbar_extent(self)) >= ROOMY_PX;
    for (size_t i = 0; i < N_BUTTONS; i++)
        gtk_menu_button_set_always_show_arrow(self->buttons[i], roomy);
    tl_widget_set_class(gtk_widget_get_parent(widget), "tight", !roomy);
    return G_SOURCE_REMOVE;
}

/* It is told during layout, when sizes must not change. */
static void toolbar_resized(GtkWidget *self)
{
    gtk_widget_add_tick_callback(self, fit_arrows, NULL, NULL);
}

static void tl_page_bar_class_init(TlPageBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("page-bar"));
    for (size_t i = 0; i < N_BUTTONS; i++)
        gtk_widget_class_bind_template_child_full(
            widget_class, buttons[i].id, FALSE,
            (gssize)(offsetof(TlPageBar, buttons) + i * sizeof(GtkMenuButton *)));
}

static void tl_page_bar_init(TlPageBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < N_BUTTONS; i++) {
        gtk_menu_button_set_child(self->buttons[i],
                                  g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END,
                                               "max-width-chars", MAX_LABEL_CHARS, NULL));
        gtk_menu_button_set_always_show_arrow(self->buttons[i], TRUE);
        gtk_menu_button_set_create_popup_func(self->buttons[i], fill_menu, self, NULL);
    }
}

void tl_page_bar_bind(TlPageBar *self, TlDocument *document, TlPreferences *preferences)
{
    self->document = document;
    self->preferences = preferences;
    g_signal_connect_object(toolbar_extent(self), "notify::page-size", G_CALLBACK(toolbar_resized),
                            self, G_CONNECT_SWAPPED);
    tl_document_watch(document, TL_CHANGE_DISPLAY | TL_CHANGE_PLACE, self, G_CALLBACK(update));
}
