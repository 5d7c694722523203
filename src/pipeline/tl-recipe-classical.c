/* Reads the settings of dimension reduction and of the classical models. */
#include "tl-recipe-classical.h"

#include "tl-recipe-parts.h"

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
    tl_json_check_keys(settings, KEYS("kind", "c"), error);
    classical->c = tl_json_get_number(settings, "c", 10, 1e-6, 1e6, error);
    const char *name = tl_json_get_string(settings, "kind", kinds[0], error);
    size_t kind = 0;
    while (kind < G_N_ELEMENTS(kinds) && strcmp(name, kinds[kind]) != 0)
        kind++;
    if (kind == G_N_ELEMENTS(kinds))
        complain(error, _("the classifier's “kind” must be naive-bayes, svm or stack"));
    else
        classical->kind = (TlClassifierKind)kind;
}
