/* Ties keys to actions, and turns actions on and off. */
#pragma once

#include "tl-base.h"

#include <gtk/gtk.h>

typedef struct {
    const char *trigger;
    const char *action; /* with its target, as in "go.pages(1.0)" */
    bool first;         /* it has the key before whatever scrolls, but for menus and long lists */
} TlBinding;

/* The keys act while the focus is within `widget`, but not in a text field, even one that has no
 * use for them. `bindings` must be static. */
void tl_bindings_attach(GtkWidget *widget, const TlBinding *bindings, size_t count);

/* `map` is a GActionMap of simple actions. */
void tl_actions_enable(void *map, const char *name, bool enabled);
