/* Gives a segment plan a warning, in the user's language and in English. */
#pragma once

#include "tl-english.h"
#include "tl-segment-plan.h"

/* `new_text` is evaluated once for each language. `at` is 0 for the front, or -1 for the end. */
#define tl_plan_warn(plan, at, new_text)                                                           \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_ptr_array_insert((plan)->warnings, at, new_text);                                        \
        TlEnglish english = tl_english_begin();                                                    \
        g_ptr_array_insert((plan)->english_warnings, at, new_text);                                \
        tl_english_end(&english);                                                                  \
    }                                                                                              \
    G_STMT_END
