/* Reads the settings of dimension reduction and of the classical models. */
#include "tl-recipe-classical.h"

#include "tl-recipe-parts.h"

/* Refuses settings that would otherwise be passed over in silence. */
static void check_fit(const TlClassical *classical, JsonObject *recipe, GError **error)
{
    JsonObject *training = tl_json_get_object(recipe, "training", NULL);
    const bool augments = tl_json_get_number(training, "noise", 0, 0, 10, NULL) > 0 ||
                          tl_json_get_number(training, "channel_dropout", 0, 0, 1, NULL) > 0;
    const bool classifies = classical->kind != TL_CLASSIFIER_LAYERS;
    if (classical->chi_square_share > 0 && classical->variance == 0)
        complain(
            error,
            _("“chi_square_share” chooses among principal components, and so needs “variance”"));
    if (classifies && tl_json_get_array(recipe, "layers", NULL) != NULL)
        complain(error, _("give either a “classifier” or “layers”"));
    if (augments && (classifies || classical->variance > 0 || classical->smote_neighbours > 0))
        complain(
            error,
            _("“noise” and “channel_dropout” go with neither a “reduction” nor a “classifier”"));
}

void tl_classical_read(TlClassical *classical, JsonObject *recipe, GError **error)
{
    static const char *const kinds[] = {"layers", "naive-bayes", "svm", "stack"};
    JsonObject *settings = tl_json_get_object(recipe, "reduction", error);
    tl_json_check_keys(settings, KEYS("variance", "chi_square_share", "smote_neighbours"), error);
    classical->variance = tl_json_get_number(settings, "variance", 0, 0, 1, error);
    classical->chi_square_share = tl_json_get_number(settings, "chi_square_share", 0, 0, 1, error);
    classical->smote_neighbours =
        tl_json_get_integer(settings, "smote_neighbours", 0, 0, 100, error);

    settings = tl_json_get_object(recipe, "classifier", error);
    tl_json_check_keys(settings, KEYS("kind", "c", "gamma"), error);
    classical->c = tl_json_get_number(settings, "c", 10, 1e-6, 1e6, error);
    classical->gamma = tl_json_get_number(settings, "gamma", 0, 0, 1e6, error);
    const char *name =
        tl_json_get_string(settings, "kind", settings != NULL ? "" : kinds[0], error);
    size_t kind = 0;
    while (kind < G_N_ELEMENTS(kinds) && strcmp(name, kinds[kind]) != 0)
        kind++;
    if (kind == G_N_ELEMENTS(kinds))
        complain(error, _("the classifier's “kind” must be naive-bayes, svm or stack"));
    else
        classical->kind = (TlClassifierKind)kind;
    check_fit(classical, recipe, error);
}
