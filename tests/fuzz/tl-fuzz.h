/* What a fuzz target implements. libFuzzer calls it, and so does the replay of kept findings. */
#pragma once

#include "tl-base.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Asserts that there is a result or a readable message, and never both. Frees the error. */
static inline bool tl_fuzz_outcome(bool succeeded, GError **error)
{
    g_assert_true(succeeded == (*error == NULL));
    g_assert_true(succeeded || g_utf8_validate((*error)->message, -1, NULL));
    g_clear_error(error);
    return succeeded;
}
