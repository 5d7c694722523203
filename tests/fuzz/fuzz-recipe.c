/* Parses a recipe. */
#include "tl-fuzz.h"
#include "tl-recipe.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    GError *error = NULL;
    g_autoptr(TlRecipe) recipe =
        tl_recipe_parse((const char *)bytes, (gssize)size, "recipe", &error);
    tl_fuzz_outcome(recipe != NULL, &error);
    return 0;
}
