/* The About window. */
#pragma once

#include <adwaita.h>

/* `parent` may be NULL. */
void tl_about_show(GtkWindow *parent);
