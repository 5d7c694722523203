/* Gives one thread the C locale for messages, in which gettext translates nothing. */
#include "tl-english.h"

TlEnglish tl_english_begin(void)
{
    /* GLib decides at its first look-up whether ever to translate, so that must not fall in here.
     */
    (void)g_dgettext(GETTEXT_PACKAGE, "");
    TlEnglish english = {uselocale((locale_t)0)};
    locale_t copy = duplocale(english.before);
    english.own =
        copy != (locale_t)0 ? newlocale(LC_MESSAGES_MASK | LC_NUMERIC_MASK, "C", copy) : copy;
    uselocale(english.own);
    return english;
}

void tl_english_end(TlEnglish *english)
{
    uselocale(english->before);
    if (english->own != (locale_t)0)
        freelocale(english->own);
}
