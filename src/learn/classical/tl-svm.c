/* Trains a machine for each class against the rest, and others on parts of the rows to give Platt's
 * scaling decision values that were not trained on. libsvm's own scaling is not used: it draws on
 * rand(), which all threads share, so no seed would fix it. */
#include "tl-svm.h"

#include "tl-kernel.h"
#include "tl-model-info.h"
#include "tl-parallel.h"
#include "tl-platt.h"
#include "tl-random.h"
#include "tl-wiring.h"

#include <math.h>

#define PLATT_FOLDS 3
#define CACHE_MB 200
#define TOLERANCE 1e-3

typedef struct {
    const TlVectors *table;
    const TlKernel *kernel;
    double cost;
    double gamma;
    size_t n_machines;
    size_t *folds;        /* of each row */
    double *coefficients; /* for each machine, of each row: 0 unless it is a support vector */
    double *held_out;     /* likewise: its decision value when its fold was left out, or NaN */
    double offsets[TL_MAX_CLASSES];
} Training;

static void stay_quiet(const char *text)
{
}

static void *silence_libsvm(void *unused)
{
    svm_set_print_string_function(stay_quiet);
    return NULL;
}

static double scaled_gamma(const TlVectors *table)
{
    const size_t size = table->n_rows * table->n_columns;
    double mean = 0;
    for (size_t i = 0; i < size; i++)
        mean += table->values[i] / (double)size;
    double variance = 0;
    for (size_t i = 0; i < size; i++)
        variance += (table->values[i] - mean) * (table->values[i] - mean) / (double)size;
    return variance > 0 ? 1 / (variance * (double)table->n_columns) : 1;
}

/* libsvm weighs sides, not rows. Each side gets its mean weight, and within it a row is given as
 * often as its weight is of that mean, with remainders carried on to the next row. Equal weights
 * give each row once. The class's rows come first. */
static size_t draw_rows(const Training *training, size_t label, size_t fold, size_t *rows,
                        double side_weights[2])
{
    const TlVectors *table = training->table;
    size_t n_drawn = 0;
    for (size_t side = 0; side < 2; side++) {
        double total = 0;
        size_t count = 0;
        for (size_t i = 0; i < table->n_rows; i++)
            if (training->folds[i] != fold && (table->cases[i].label != label) == side) {
                total += table->cases[i].weight;
                count++;
            }
        if (count == 0)
            return 0;
        side_weights[side] = total / (double)count;
        const size_t first = n_drawn;
        double owed = 0;
        for (size_t i = 0; i < table->n_rows; i++)
            if (training->folds[i] != fold && (table->cases[i].label != label) == side) {
                owed += table->cases[i].weight / side_weights[side];
                while (n_drawn < first + MIN((size_t)lround(owed), count))
                    rows[n_drawn++] = i;
            }
    }
    return n_drawn;
}

/* The first items leave out no fold, and are the machines that are kept. */
static bool train_machine(size_t item, int32_t worker, void *user_data, GError **error)
{
    Training *training = user_data;
    const size_t n = training->table->n_rows;
    const size_t label = item % training->n_machines;
    const size_t fold = PLATT_FOLDS - item / training->n_machines;
    g_autofree size_t *rows = g_new(size_t, n);
    double side_weights[2];
    const size_t count = draw_rows(training, label, fold, rows, side_weights);
    if (count == 0)
        return true;
    g_autofree double *sides = g_new(double, count);
    g_autofree struct svm_node **nodes = g_new(struct svm_node *, count);
    for (size_t i = 0; i < count; i++) {
        sides[i] = training->table->cases[rows[i]].label == label ? 1 : -1;
        nodes[i] = training->kernel->rows[rows[i]];
    }
    const struct svm_problem problem = {.l = (int)count, .y = sides, .x = nodes};
    const struct svm_parameter parameter = {
        .svm_type = C_SVC,
        .kernel_type = training->kernel->precomputed ? PRECOMPUTED : RBF,
        .gamma = training->gamma,
        .cache_size = CACHE_MB,
        .eps = TOLERANCE,
        /* The same total cost on fewer rows keeps the decision values at the same scale. */
        .C = training->cost * (double)n / (double)count,
        .nr_weight = 2,
        .weight_label = (int[]){1, -1},
        .weight = side_weights,
        .shrinking = 1,
    };
    /* Decision values are positive for the side that comes first. */
    struct svm_model *model = svm_train(&problem, &parameter);
    if (fold == PLATT_FOLDS) {
        for (int i = 0; i < model->l; i++)
            training->coefficients[label * n + rows[model->sv_indices[i] - 1]] +=
                model->sv_coef[0][i];
        training->offsets[label] = -model->rho[0];
    }
    for (size_t i = 0; i < n; i++)
        if (training->folds[i] == fold)
            svm_predict_values(model, training->kernel->rows[i],
                               &training->held_out[label * n + i]);
    svm_free_and_destroy_model(&model);
    return true;
}

/* The rows that any machine rests on. */
static GArray *find_support(const Training *training)
{
    const size_t n = training->table->n_rows;
    GArray *support = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < n; i++) {
        bool used = false;
        for (size_t machine = 0; machine < training->n_machines; machine++)
            used = used || training->coefficients[machine * n + i] != 0;
        if (used)
            g_array_append_val(support, i);
    }
    return support;
}

/* exp(-gamma |x - s|²) = exp(2 gamma s·x - gamma |s|² - gamma |x|²), for each support vector s. */
static int32_t wire_kernel(TlWiring *wiring, const Training *training, const GArray *support)
{
    const size_t width = training->table->n_columns;
    const float gamma = (float)training->gamma;
    g_autoptr(TlVectors) vectors =
        tl_vectors_select(training->table, (const void *)support->data, support->len);
    g_autofree float *bias = tl_vectors_squares(vectors);
    g_autofree float *square = g_new(float, width);
    for (size_t i = 0; i < vectors->n_rows; i++)
        bias[i] *= -gamma;
    for (size_t i = 0; i < vectors->n_rows * width; i++)
        vectors->values[i] *= 2 * gamma;
    for (size_t j = 0; j < width; j++)
        square[j] = -gamma;
    const int32_t exponents = tl_wire_quadratic(wiring, "support-vectors", vectors->n_rows,
                                                vectors->values, bias, 1, square);
    return tl_wire(wiring, (TlNode){&tl_op_exp, "kernel", 1, {exponents}});
}

static TlNetwork *to_network(const Training *training, GError **error)
{
    const TlVectors *table = training->table;
    const size_t n = table->n_rows;
    g_autoptr(GArray) support = find_support(training);
    g_autofree float *weights = g_malloc_n(table->n_classes * support->len, sizeof(float));
    float bias[TL_MAX_CLASSES];
    for (size_t k = 0; k < table->n_classes; k++) {
        const size_t machine = k % training->n_machines;
        const TlPlatt platt =
            tl_platt_fit(training->held_out + machine * n, table->cases, n, machine);
        const double share = table->n_classes > 2 ? 1 : 0.5 - (double)k;
        for (size_t i = 0; i < support->len; i++)
            weights[k * support->len + i] =
                (float)(share * platt.slope *
                        training->coefficients[machine * n + g_array_index(support, size_t, i)]);
        bias[k] = (float)(share * (platt.slope * training->offsets[machine] + platt.intercept));
    }
    TlWiring wiring = tl_wiring_begin_vector(table->n_columns);
    const int32_t kernel = wire_kernel(&wiring, training, support);
    const int32_t logits =
        tl_wire_dense(&wiring, "decision", kernel, table->n_classes, weights, bias);
    return tl_wiring_end(&wiring, logits, error);
}

/* Each class is dealt evenly, at random. */
static size_t *deal_rows(const TlVectors *table, uint64_t seed)
{
    g_autofree size_t *order = g_new(size_t, table->n_rows);
    for (size_t i = 0; i < table->n_rows; i++)
        order[i] = i;
    TlRandom random = tl_random_stream(seed, 5);
    tl_random_shuffle(&random, order, table->n_rows);
    size_t n_dealt[TL_MAX_CLASSES] = {0};
    size_t *folds = g_new(size_t, table->n_rows);
    for (size_t i = 0; i < table->n_rows; i++)
        folds[order[i]] = n_dealt[table->cases[order[i]].label]++ % PLATT_FOLDS;
    return folds;
}

TlNetwork *tl_svm_fit(const TlVectors *table, const TlSvmOptions *options, uint64_t seed,
                      int32_t n_threads, const TlProgress *progress, GError **error)
{
    static GOnce once = G_ONCE_INIT;
    g_once(&once, silence_libsvm, NULL);
    const double gamma = options->gamma > 0 ? options->gamma : scaled_gamma(table);
    TlProgressPart part;
    g_autoptr(TlKernel) kernel =
        tl_kernel_new(table, gamma, options->kernel_bytes, n_threads,
                      tl_progress_part(&part, progress, 0, 0.3, NULL), error);
    if (kernel == NULL)
        return NULL;
    const size_t n_machines = table->n_classes > 2 ? table->n_classes : 1;
    const size_t size = n_machines * table->n_rows;
    g_autofree size_t *folds = deal_rows(table, seed);
    g_autofree double *coefficients = g_new0(double, size);
    g_autofree double *held_out = g_new(double, size);
    for (size_t i = 0; i < size; i++)
        held_out[i] = NAN;
    Training training = {table,      kernel, options->cost, gamma,
                         n_machines, folds,  coefficients,  held_out};
    return tl_parallel_try(n_machines * (options->uncalibrated ? 1 : 1 + PLATT_FOLDS), n_threads,
                           train_machine, &training,
                           tl_progress_part(&part, progress, 0.3, 1, NULL), _("Training"), error)
               ? to_network(&training, error)
               : NULL;
}
