/* Small things to say to the user or ask. All texts are plain, never markup. */
#pragma once

#include "tl-base.h"

#include <adwaita.h>

/* Over the window that holds `widget`. It has a Close response, to which others may be added. */
AdwMessageDialog *tl_prompt_message(GtkWidget *widget, const char *heading, const char *body);

/* Does nothing if `widget` is not inside a toast overlay. */
void tl_prompt_toast(GtkWidget *widget, const char *text);

void tl_widget_set_class(void *widget, const char *css_class, bool present);
/* Sets a label's text, and hides the label if there is none. */
void tl_label_show_text(GtkLabel *label, const char *text);
/* These add an item that activates `action` with a target. Underscores in `label` are kept. */
void tl_menu_add_plain(GMenu *menu, const char *label, const char *action, GVariant *target);
void tl_menu_add_choice(GMenu *menu, const char *label, const char *action, const char *target);
