/* The table of representations, and the simplest of them: the samples themselves. */
#include "tl-representation.h"

#include "tl-representation-kind.h"

struct TlRepresentation {
    TlRecipe *recipe;
    void *state;
};

static void configure_raw(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    recipe->axes.rows = TL_AXIS_CHANNEL;
    recipe->axes.columns = TL_AXIS_TIME;
    recipe->axes.quantity = N_("Amplitude");
    recipe->axes.is_signed = true;
}

static void run_raw(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    memcpy(picture, signals, recipe->n_channels * recipe->n_samples * sizeof(float));
}

static const TlRepresentationKind raw = {
    .name = "raw",
    .title = N_("Raw samples"),
    .keys = (const char *const[]){"kind", "standardise", NULL},
    .keeps_amplitude = true,
    .configure = configure_raw,
    .run = run_raw,
};

static const TlRepresentationKind *const kinds[] = {
    &raw,
    &tl_kind_cwt_correlation,
    &tl_kind_scalogram,
    &tl_kind_spectrum,
    &tl_kind_band_covariance,
    &tl_kind_band_power,
    &tl_kind_ersp,
    &tl_kind_features,
};

const TlRepresentationKind *tl_representation_kind_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_strcmp0(name, kinds[i]->name) == 0)
            return kinds[i];
    return NULL;
}

GStrv tl_representation_names(void)
{
    GStrv names = g_new0(char *, G_N_ELEMENTS(kinds) + 1);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        names[i] = g_strdup(kinds[i]->name);
    return names;
}

const char *tl_representation_title(const char *name)
{
    const TlRepresentationKind *kind = tl_representation_kind_find(name);
    return kind != NULL ? _(kind->title) : name;
}

const char *tl_representation_name_of(const TlRecipe *recipe)
{
    return recipe->kind->name;
}

TlRepresentation *tl_representation_new(TlRecipe *recipe)
{
    TlRepresentation *representation = g_new0(TlRepresentation, 1);
    representation->recipe = tl_recipe_ref(recipe);
    if (recipe->kind->create != NULL)
        representation->state = recipe->kind->create(recipe);
    return representation;
}

void tl_representation_free(TlRepresentation *representation)
{
    if (representation == NULL)
        return;
    if (representation->state != NULL)
        representation->recipe->kind->destroy(representation->state);
    tl_recipe_unref(representation->recipe);
    g_free(representation);
}

void tl_representation_run(TlRepresentation *representation, const float *signals, float *picture)
{
    const TlRecipe *recipe = representation->recipe;
    recipe->kind->run(representation->state, recipe, signals, picture);
}

void tl_representation_add_levels(TlRepresentation *representation, const float *signals,
                                  double *sums)
{
    const TlRecipe *recipe = representation->recipe;
    recipe->kind->add_levels(representation->state, recipe, signals, sums);
}

const float *tl_representation_rows(TlRepresentation *representation, const float *signals)
{
    const TlRecipe *recipe = representation->recipe;
    return recipe->kind->rows != NULL ? recipe->kind->rows(representation->state, recipe, signals)
                                      : NULL;
}
