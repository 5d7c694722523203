/* One session in the library. Its menu activates library.rename and library.delete with its id. */
#pragma once

#include <gtk/gtk.h>

/* Makes the rows of a list of TlSessionText. */
GtkListItemFactory *tl_session_row_factory_new(void);
