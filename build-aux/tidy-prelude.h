/* Read by clang-tidy before each file. GLib and GTK define five inline functions for each of their
 * types, for g_autoptr() and its like. clang-tidy runs every check on them, then discards what it
 * finds in system headers; declaring the two that our code can reach spares it that work. */
#pragma once

#ifdef TL_WITH_GIO
#include <glib.h>

#pragma push_macro("_GLIB_DEFINE_AUTOPTR_CLEANUP_FUNCS")
#undef _GLIB_DEFINE_AUTOPTR_CLEANUP_FUNCS
#define _GLIB_DEFINE_AUTOPTR_CLEANUP_FUNCS(Type, Parent, cleanup)                                  \
    typedef Type *_GLIB_AUTOPTR_TYPENAME(Type);                                                    \
    void _GLIB_AUTOPTR_CLEAR_FUNC_NAME(Type)(Type *), _GLIB_AUTOPTR_FUNC_NAME(Type)(Type **);

#include <gio/gio.h>
#ifdef TL_WITH_JSON
#include <json-glib/json-glib.h>
#endif
#ifdef TL_WITH_GTK
#include <gtk/gtk.h>
#endif
#ifdef TL_WITH_ADWAITA
#include <adwaita.h>
#endif

#pragma pop_macro("_GLIB_DEFINE_AUTOPTR_CLEANUP_FUNCS")
#endif
