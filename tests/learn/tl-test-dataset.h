/* A generated cohort, prepared by a recipe. */
#pragma once

#include "tl-study.h"
#include "tl-test-signals.h"

/* Takes over `recipe`. */
static inline TlDataset *tl_test_dataset(TlTestCohort plan, TlRecipe *recipe)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlCohort) cohort = tl_cohort_open(tl_test_write_cohort(&plan), &error);
    g_assert_no_error(error);
    TlDataset *dataset = tl_dataset_new(cohort, recipe, NULL, 2, NULL, &error);
    g_assert_no_error(error);
    tl_recipe_unref(recipe);
    return dataset;
}
