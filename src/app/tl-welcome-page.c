/* Offers Open and the example, and lists the sessions used last. */
#include "tl-welcome-page.h"

#include "tl-resources.h"
#include "tl-ticks.h"
#include "tl-widgets.h"
#include "tl-wording.h"

#define MAX_RECENT 4

struct _TlWelcomePage {
    GtkBox parent_instance;
    TlLibrary *library;
    GPtrArray *sessions;

    GtkWidget *recent;
    GtkListBox *recent_list;
    GtkLabel *disclaimer;
};

G_DEFINE_FINAL_TYPE(TlWelcomePage, tl_welcome_page, GTK_TYPE_BOX)

static guint open_signal;

/* It leaves out the result, which is not to be seen without its evidence. */
static GtkWidget *row_new(const TlSession *session)
{
    g_autoptr(GDateTime) used = g_date_time_new_from_unix_local(session->used_us / G_USEC_PER_SEC);
    g_autofree char *date = used != NULL ? g_date_time_format(used, "%x") : g_strdup("");
    g_autofree char *duration = tl_format_time(session->duration_s, 1);
    g_autofree char *title = g_markup_escape_text(session->name, -1);
    g_autofree char *subtitle = g_markup_printf_escaped(
        "%s · %s · %s", date, duration, session->model != NULL ? _("analyzed") : _("not analyzed"));
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                     "title-lines", 1, "activatable", TRUE, NULL);
    if (session->synthetic) {
        GtkWidget *badge = gtk_label_new(_("Synthetic"));
        gtk_widget_add_css_class(badge, "badge");
        gtk_widget_set_valign(badge, GTK_ALIGN_CENTER);
        adw_action_row_add_suffix(row, badge);
    }
    adw_action_row_add_suffix(row, gtk_image_new_from_icon_name("go-next-symbolic"));
    return GTK_WIDGET(row);
}

static void listed(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(TlWelcomePage) self = user_data;
    g_autoptr(GPtrArray) sessions = tl_library_list_finish(TL_LIBRARY(library), result, NULL);
    if (sessions == NULL || gtk_widget_get_root(GTK_WIDGET(self)) == NULL)
        return;
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->recent_list, 0)) != NULL;)
        gtk_list_box_remove(self->recent_list, GTK_WIDGET(row));
    g_ptr_array_set_size(self->sessions, 0);
    for (guint i = 0; i < sessions->len && self->sessions->len < MAX_RECENT; i++) {
        TlSession *session = sessions->pdata[i];
        if (session->file_state != TL_FILE_IN_PLACE || session->damage != NULL)
            continue;
        g_ptr_array_add(self->sessions, tl_session_ref(session));
        gtk_list_box_append(self->recent_list, row_new(session));
    }
    gtk_widget_set_visible(self->recent, self->sessions->len > 0);
}

static void reload(TlWelcomePage *self)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        tl_library_list_async(self->library, NULL, listed, g_object_ref(self));
}

static void row_activated(TlWelcomePage *self, GtkListBoxRow *row)
{
    const TlSession *session = self->sessions->pdata[gtk_list_box_row_get_index(row)];
    g_signal_emit(self, open_signal, 0, session->path, session->settings);
}

static void tl_welcome_page_finalize(GObject *object)
{
    g_clear_object(&TL_WELCOME_PAGE(object)->library);
    g_ptr_array_unref(TL_WELCOME_PAGE(object)->sessions);
    G_OBJECT_CLASS(tl_welcome_page_parent_class)->finalize(object);
}

static void tl_welcome_page_class_init(TlWelcomePageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_welcome_page_finalize;
    open_signal = tl_signal_new(klass, "open", G_TYPE_STRING, G_TYPE_POINTER);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("welcome-page"));
    gtk_widget_class_bind_template_child(widget_class, TlWelcomePage, recent);
    gtk_widget_class_bind_template_child(widget_class, TlWelcomePage, recent_list);
    gtk_widget_class_bind_template_child(widget_class, TlWelcomePage, disclaimer);
    gtk_widget_class_bind_template_callback(widget_class, row_activated);
}

static void tl_welcome_page_init(TlWelcomePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->sessions = g_ptr_array_new_with_free_func((GDestroyNotify)tl_session_unref);
    gtk_label_set_text(self->disclaimer, tl_wording_disclaimer());
}

void tl_welcome_page_bind(TlWelcomePage *self, TlLibrary *library)
{
    self->library = g_object_ref(library);
    g_signal_connect_after(self, "map", G_CALLBACK(reload), NULL);
    g_signal_connect_object(library, "changed", G_CALLBACK(reload), self, G_CONNECT_SWAPPED);
}
