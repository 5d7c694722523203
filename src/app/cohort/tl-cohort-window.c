/* The Cohort page's window. */
#include "tl-cohort-window.h"

#include "tl-widgets.h"

struct _TlCohortWindow {
    AdwWindow parent_instance;
};

G_DEFINE_FINAL_TYPE(TlCohortWindow, tl_cohort_window, ADW_TYPE_WINDOW)

static void tl_cohort_window_class_init(TlCohortWindowClass *klass)
{
    tl_signal_new(klass, "open", G_TYPE_STRING, G_TYPE_POINTER);
    tl_signal_new(klass, "use-model", G_TYPE_STRING, G_TYPE_NONE);
}

static void tl_cohort_window_init(TlCohortWindow *self)
{
    adw_window_set_content(ADW_WINDOW(self), adw_header_bar_new());
}

GtkWindow *tl_cohort_window_new(GtkApplication *application)
{
    return g_object_new(TL_TYPE_COHORT_WINDOW, "application", application, "title", _("Cohort"),
                        NULL);
}
