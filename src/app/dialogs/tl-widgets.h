/* What the dialogs and panes are built from. */
#pragma once

#include "tl-canvas.h"
#include "tl-chooser.h"
#include "tl-notice.h"

#include <adwaita.h>

/* Gives the class ui/dialogs/NAME.ui. A window also gets Escape to close it. */
void tl_class_use_template(void *klass, const char *name);
/* Makes it a modal window that goes when its parent does. */
void tl_dialog_attach(GtkWindow *dialog, GtkWindow *parent);
/* Such a window, of this type. */
void *tl_dialog_new(GType type, GtkWindow *parent);
/* The same for a message over the widget's window. Its texts are not markup. */
AdwMessageDialog *tl_message_dialog_new(void *widget, const char *heading, const char *body);
/* A signal of `klass` with up to two parameters; G_TYPE_NONE for one that it lacks. */
guint tl_signal_new(void *klass, const char *name, GType first, GType second);

/* Never markup, and mended if it is not UTF-8. */
void tl_label_set_plain(GtkLabel *label, const char *text);
/* A wrapping label of plain text; `style` is a CSS class or NULL. */
GtkWidget *tl_paragraph_new(const char *text, const char *style);
void tl_box_empty(GtkBox *box);
void tl_combo_row_append(AdwComboRow *row, const char *text);
/* Sets or takes away the look of a field whose content is wrong. */
void tl_widget_mark_wrong(void *widget, bool wrong);

/* A canvas in the widget's font and the current light or dark style. */
void tl_widget_init_canvas(void *widget, cairo_t *cr, TlCanvas *canvas);

/* Takes over an ARGB32 image surface. Any thread may call it. */
GdkTexture *tl_texture_new_taking(cairo_surface_t *surface);
