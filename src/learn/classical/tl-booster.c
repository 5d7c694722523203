/* Calls that XGBoost 1.7 and 3 share. Its trees are read from its documented JSON. */
#include "tl-booster.h"

#include "tl-json.h"
#include "tl-trees.h"

#include <math.h>
#include <xgboost/c_api.h>

struct TlBooster {
    BoosterHandle handle;
    size_t n_margins;
};

typedef struct {
    DMatrixHandle handle;
} Matrix;

static void matrix_clear(Matrix *matrix)
{
    if (matrix->handle != NULL)
        XGDMatrixFree(matrix->handle);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Matrix, matrix_clear)

/* A message's later lines are a stack trace. */
static bool check(int status, GError **error)
{
    return status == 0 || tl_fail(error, TL_ERROR_UNSUPPORTED, "XGBoost: %.*s",
                                  (int)strcspn(XGBGetLastError(), "\n"), XGBGetLastError());
}

/* Margins start from zero, in place of an intercept that differs between XGBoost's versions. */
static bool fill_matrix(Matrix *matrix, const TlVectors *table, GError **error)
{
    const size_t n = table->n_rows;
    const size_t n_margins = n * tl_booster_n_margins(table->n_classes);
    g_autofree float *zeros = g_new0(float, n_margins);
    g_autofree float *labels = g_new(float, n);
    g_autofree float *weights = g_new(float, n);
    for (size_t i = 0; i < n; i++) {
        labels[i] = (float)table->cases[i].label;
        weights[i] = (float)table->cases[i].weight;
    }
    return check(XGDMatrixCreateFromMat(table->values, n, table->n_columns, NAN, &matrix->handle),
                 error) &&
           check(XGDMatrixSetFloatInfo(matrix->handle, "base_margin", zeros, n_margins), error) &&
           check(XGDMatrixSetFloatInfo(matrix->handle, "label", labels, n), error) &&
           check(XGDMatrixSetFloatInfo(matrix->handle, "weight", weights, n), error);
}

static bool apply_settings(const TlBooster *booster, const char *const *settings, GError **error)
{
    for (; settings[0] != NULL; settings += 2)
        if (!check(XGBoosterSetParam(booster->handle, settings[0], settings[1]), error))
            return false;
    return true;
}

TlBooster *tl_booster_train(const TlVectors *table, const char *const *settings, int32_t n_rounds,
                            uint64_t seed, GCancellable *cancellable, GError **error)
{
    g_autoptr(TlBooster) booster = g_new0(TlBooster, 1);
    booster->n_margins = tl_booster_n_margins(table->n_classes);
    g_autofree char *seed_text = g_strdup_printf("%d", (int32_t)(seed % INT32_MAX));
    g_autofree char *n_classes = g_strdup_printf("%zu", table->n_classes);
    const char *const common[] = {"nthread",     "1",    "verbosity",  "0",   "seed", seed_text,
                                  "tree_method", "hist", "base_score", "0.5", NULL};
    const char *const two[] = {"objective", "binary:logistic", NULL};
    const char *const several[] = {"objective", "multi:softprob", "num_class", n_classes, NULL};
    g_auto(Matrix) matrix = {0};
    if (!fill_matrix(&matrix, table, error) ||
        !check(XGBoosterCreate(&matrix.handle, 1, &booster->handle), error) ||
        !apply_settings(booster, common, error) ||
        !apply_settings(booster, table->n_classes > 2 ? several : two, error) ||
        !apply_settings(booster, settings, error))
        return NULL;
    for (int32_t round = 0; round < n_rounds; round++)
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !check(XGBoosterUpdateOneIter(booster->handle, round, matrix.handle), error))
            return NULL;
    return g_steal_pointer(&booster);
}

void tl_booster_free(TlBooster *booster)
{
    if (booster->handle != NULL)
        XGBoosterFree(booster->handle);
    g_free(booster);
}

float *tl_booster_predict(const TlBooster *booster, const TlVectors *table, GError **error)
{
    static const char margins_only[] = "{\"type\": 1, \"training\": false, \"iteration_begin\": 0, "
                                       "\"iteration_end\": 0, \"strict_shape\": true}";
    g_auto(Matrix) matrix = {0};
    const bst_ulong *shape = NULL;
    bst_ulong rank = 0;
    const float *margins = NULL;
    if (!fill_matrix(&matrix, table, error) ||
        !check(XGBoosterPredictFromDMatrix(booster->handle, matrix.handle, margins_only, &shape,
                                           &rank, &margins),
               error))
        return NULL;
    return g_memdup2(margins, table->n_rows * booster->n_margins * sizeof(float));
}

/* A leaf has no left child, and its value is where a branch has its threshold. */
static bool append_tree(GArray *nodes, JsonObject *tree, int32_t target)
{
    size_t counts[4] = {0};
    g_autofree double *left = tl_json_dup_numbers(tree, "left_children", &counts[0], NULL);
    g_autofree double *right = tl_json_dup_numbers(tree, "right_children", &counts[1], NULL);
    g_autofree double *columns = tl_json_dup_numbers(tree, "split_indices", &counts[2], NULL);
    g_autofree double *values = tl_json_dup_numbers(tree, "split_conditions", &counts[3], NULL);
    if (counts[0] == 0 || counts[1] != counts[0] || counts[2] != counts[0] ||
        counts[3] != counts[0])
        return false;
    const int32_t root = (int32_t)nodes->len;
    for (size_t i = 0; i < counts[0]; i++) {
        const TlTreeNode node = {left[i] < 0 ? TL_TREE_LEAF : (int32_t)columns[i], (float)values[i],
                                 root + (int32_t)left[i], root + (int32_t)right[i], target};
        g_array_append_val(nodes, node);
    }
    return true;
}

static int32_t add_trees(const TlBooster *booster, TlNetwork *network, int32_t input,
                         GError **error)
{
    const char *text = NULL;
    bst_ulong size = 0;
    if (!check(XGBoosterSaveModelToBuffer(booster->handle, "{\"format\": \"json\"}", &size, &text),
               error))
        return TL_NONE;
    g_autoptr(JsonObject) json = tl_json_parse(text, (gssize)size, "XGBoost", error);
    if (json == NULL)
        return TL_NONE;
    JsonObject *learner = tl_json_get_object(json, "learner", NULL);
    JsonObject *model =
        tl_json_get_object(tl_json_get_object(learner, "gradient_booster", NULL), "model", NULL);
    JsonArray *list = tl_json_get_array(model, "trees", NULL);
    size_t n_trees = 0;
    g_autofree double *targets = tl_json_dup_numbers(model, "tree_info", &n_trees, NULL);
    g_autofree int32_t *roots = g_new(int32_t, n_trees);
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(TlTreeNode));
    for (size_t i = 0; i < n_trees; i++) {
        roots[i] = (int32_t)nodes->len;
        if (!append_tree(nodes, tl_json_object_at(list, i), (int32_t)targets[i])) {
            tl_set_error(error, TL_ERROR_UNSUPPORTED,
                         _("this version of XGBoost describes its trees in an unknown way"));
            return TL_NONE;
        }
    }
    const TlTrees trees = {(const void *)nodes->data, nodes->len, roots, n_trees, NULL,
                           booster->n_margins};
    return tl_graph_add_trees(network, input, &trees, error);
}

int32_t tl_booster_wire(const TlBooster *booster, TlWiring *wiring, int32_t input)
{
    return wiring->error == NULL ? add_trees(booster, wiring->network, input, &wiring->error)
                                 : TL_NONE;
}
