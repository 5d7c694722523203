/* An icon and a wrapping label. */
#include "tl-notice.h"

#include "tl-widgets.h"

struct _TlNotice {
    GtkBox parent_instance;
    GtkWidget *icon;
    GtkWidget *label;
};

G_DEFINE_FINAL_TYPE(TlNotice, tl_notice, GTK_TYPE_BOX)

void tl_notice_show(TlNotice *self, TlNoticeLevel level, const char *text)
{
    static const struct {
        const char *icon;
        const char *style;
    } looks[] = {
        [TL_NOTICE_HINT] = {"dialog-information-symbolic", "dim-label"},
        [TL_NOTICE_GOOD] = {"object-select-symbolic", "success"},
        [TL_NOTICE_WARNING] = {"dialog-warning-symbolic", "warning"},
        [TL_NOTICE_ERROR] = {"dialog-error-symbolic", "error"},
    };
    gtk_widget_set_visible(GTK_WIDGET(self), text != NULL);
    gtk_image_set_from_icon_name(GTK_IMAGE(self->icon), looks[level].icon);
    gtk_widget_set_css_classes(self->icon, (const char *[]){looks[level].style, NULL});
    tl_label_set_plain(GTK_LABEL(self->label), text != NULL ? text : "");
}

static void tl_notice_class_init(TlNoticeClass *klass)
{
}

static void tl_notice_init(TlNotice *self)
{
    self->icon = gtk_image_new();
    self->label = tl_paragraph_new("", NULL);
    gtk_widget_set_valign(self->icon, GTK_ALIGN_START);
    gtk_widget_set_margin_top(self->icon, 1);
    gtk_box_set_spacing(GTK_BOX(self), 8);
    gtk_box_append(GTK_BOX(self), self->icon);
    gtk_box_append(GTK_BOX(self), self->label);
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

GtkWidget *tl_notice_new(TlNoticeLevel level, const char *text)
{
    TlNotice *self = g_object_new(TL_TYPE_NOTICE, NULL);
    tl_notice_show(self, level, text);
    return GTK_WIDGET(self);
}
