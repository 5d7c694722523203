/* A sentence of plain text behind an icon, so that its weight never rests on colour alone. */
#pragma once

#include <gtk/gtk.h>

#define TL_TYPE_NOTICE (tl_notice_get_type())
G_DECLARE_FINAL_TYPE(TlNotice, tl_notice, TL, NOTICE, GtkBox)

typedef enum {
    TL_NOTICE_HINT,
    TL_NOTICE_GOOD,
    TL_NOTICE_WARNING,
    TL_NOTICE_ERROR,
} TlNoticeLevel;

GtkWidget *tl_notice_new(TlNoticeLevel level, const char *text);
/* NULL hides the notice. */
void tl_notice_show(TlNotice *self, TlNoticeLevel level, const char *text);
