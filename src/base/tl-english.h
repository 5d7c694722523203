/* JSON and CSV are for programs, so the texts in them are never translated. */
#pragma once

#include "tl-base.h"

#include <locale.h>

typedef struct {
    locale_t before;
    locale_t own;
} TlEnglish;

/* Until it is cleared, messages made on this thread are in English. */
TlEnglish tl_english_begin(void);
void tl_english_end(TlEnglish *english);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlEnglish, tl_english_end)
