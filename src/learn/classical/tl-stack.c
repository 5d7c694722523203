/* The combiner learns from margins for people whom the two learners had not seen; else it would
 * trust whichever had memorised more. SMOTE runs anew in each of those inner folds, since its rows
 * mix people. */
#include "tl-stack.h"

#include "tl-booster.h"
#include "tl-parallel.h"
#include "tl-random.h"

#include <math.h>

#define INNER_FOLDS 3
#define BOOSTING_ROUNDS 100
#define COMBINER_ROUNDS 50

enum {
    FOREST,
    BOOSTING,
    N_LEARNERS
};

typedef struct {
    const TlVectors *table;
    TlBalance balance;
    uint64_t seed;
    GCancellable *cancellable;
    size_t *folds;      /* of each person */
    TlVectors *margins; /* of each learner, for each row while its person was left out */
    TlBooster *learners[N_LEARNERS];
} Stack;

static void stack_clear(Stack *stack)
{
    g_free(stack->folds);
    tl_vectors_free(stack->margins);
    for (size_t i = 0; i < N_LEARNERS; i++)
        g_clear_pointer(&stack->learners[i], tl_booster_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stack, stack_clear)

static size_t *deal_people(const TlVectors *table, uint64_t seed, GError **error)
{
    size_t n_people = 1;
    for (size_t i = 0; i < table->n_rows; i++)
        n_people = MAX(n_people, table->cases[i].person + 1);
    g_autofree size_t *folds = g_new0(size_t, n_people);
    g_autofree size_t *members = g_new(size_t, n_people);
    g_autofree bool *seen = g_new0(bool, n_people);
    TlRandom random = tl_random_stream(seed, 5);
    size_t n_dealt = 0;
    for (size_t k = 0; k < table->n_classes; k++) {
        size_t count = 0;
        for (const TlCase *row = table->cases; row < table->cases + table->n_rows; row++)
            if (row->label == k && !seen[row->person]) {
                seen[row->person] = true;
                members[count++] = row->person;
            }
        if (count < 2)
            return tl_fail_null(error, TL_ERROR_MISMATCH,
                                _("a stack needs at least two people of each class to train on"));
        tl_random_shuffle(&random, members, count);
        for (size_t i = 0; i < count; i++)
            folds[members[i]] = n_dealt++ % INNER_FOLDS;
    }
    return g_steal_pointer(&folds);
}

static TlVectors *select_fold(const Stack *stack, size_t fold, bool inside, size_t *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < stack->table->n_rows; i++)
        if ((stack->folds[stack->table->cases[i].person] == fold) == inside)
            rows[count++] = i;
    return tl_vectors_select(stack->table, rows, count);
}

/* XGBoost grows a forest as one round of parallel trees, at full rate. */
static TlBooster *grow(const Stack *stack, size_t learner, const TlVectors *table, GError **error)
{
    char share[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(share, sizeof share, "%.6f", 1 / sqrt((double)table->n_columns));
    const char *const forest[] = {
        "num_parallel_tree", "100", "eta",    "1", "max_depth", "10", "subsample", "0.632",
        "colsample_bynode",  share, "lambda", "0", "max_bin",   "32", NULL};
    const char *const boosting[] = {"grow_policy", "lossguide", "max_leaves", "31",
                                    "max_depth",   "0",         "eta",        "0.1",
                                    "max_bin",     "32",        NULL};
    return tl_booster_train(table, learner == FOREST ? forest : boosting,
                            learner == FOREST ? 1 : BOOSTING_ROUNDS, stack->seed,
                            stack->cancellable, error);
}

/* The first items leave out no fold, and are the learners that are kept. */
static bool train_learner(size_t item, int32_t worker, void *user_data, GError **error)
{
    Stack *stack = user_data;
    const size_t learner = item % N_LEARNERS;
    const size_t fold = INNER_FOLDS - item / N_LEARNERS;
    g_autofree size_t *rows = g_new(size_t, stack->table->n_rows);
    g_autoptr(TlVectors) others = select_fold(stack, fold, false, rows);
    g_autoptr(TlVectors) balanced =
        tl_vectors_balance(others, stack->balance, stack->seed, stack->cancellable, error);
    g_autoptr(TlBooster) booster = balanced != NULL ? grow(stack, learner, balanced, error) : NULL;
    if (booster == NULL)
        return false;
    if (fold == INNER_FOLDS) {
        stack->learners[learner] = g_steal_pointer(&booster);
        return true;
    }
    g_autoptr(TlVectors) own = select_fold(stack, fold, true, rows);
    g_autofree float *margins = tl_booster_predict(booster, own, error);
    const size_t width = tl_booster_n_margins(own->n_classes);
    for (size_t i = 0; i < own->n_rows && margins != NULL; i++)
        memcpy(tl_vectors_row(stack->margins, rows[i]) + learner * width, margins + i * width,
               width * sizeof(float));
    return margins != NULL;
}

/* A few people who are confidently misjudged must not teach it to reverse a sure margin. XGBoost's
 * constraint holds for all classes alike, so it can only say that of two. */
static TlBooster *train_combiner(const Stack *stack, GError **error)
{
    const char *const settings[] = {"max_depth",
                                    "2",
                                    "eta",
                                    "0.1",
                                    stack->table->n_classes == 2 ? "monotone_constraints" : NULL,
                                    "(1,1)",
                                    NULL};
    tl_vectors_weigh(stack->margins,
                     stack->balance.class_weights || stack->balance.smote_neighbours > 0);
    return tl_booster_train(stack->margins, settings, COMBINER_ROUNDS, stack->seed,
                            stack->cancellable, error);
}

static TlNetwork *to_network(const Stack *stack, const TlBooster *combiner, GError **error)
{
    TlWiring wiring = tl_wiring_begin_vector(stack->table->n_columns);
    TlNode join = {&tl_op_concat, "margins", N_LEARNERS, .axis = 1};
    for (size_t i = 0; i < N_LEARNERS; i++)
        join.inputs[i] = tl_booster_wire(stack->learners[i], &wiring, TL_INPUT_VALUE);
    int32_t logits = tl_booster_wire(combiner, &wiring, tl_wire(&wiring, join));
    if (stack->table->n_classes == 2)
        logits = tl_wire_dense(&wiring, "decision", logits, 2, (const float[]){-0.5F, 0.5F}, NULL);
    return tl_wiring_end(&wiring, logits, error);
}

TlNetwork *tl_stack_fit(const TlVectors *table, TlBalance balance, uint64_t seed, int32_t n_threads,
                        const TlProgress *progress, GError **error)
{
    g_auto(Stack) stack = {
        .table = table,
        .balance = balance,
        .seed = seed,
        .cancellable = progress != NULL ? progress->cancellable : NULL,
        .folds = deal_people(table, seed, error),
        .margins = tl_vectors_new_like(table, N_LEARNERS * tl_booster_n_margins(table->n_classes)),
    };
    if (stack.folds == NULL ||
        !tl_parallel_try(N_LEARNERS * (1 + INNER_FOLDS), n_threads, train_learner, &stack, progress,
                         _("Training"), error))
        return NULL;
    g_autoptr(TlBooster) combiner = train_combiner(&stack, error);
    return combiner != NULL ? to_network(&stack, combiner, error) : NULL;
}
