/* Tests each instruction set's convolution stack against the plain reference. */
#include "tl-conv-kernels.h"
#include "tl-conv-reference.h"
#include "tl-conv-work.h"
#include "tl-test.h"

#include <math.h>

/* Beside the TlIsa values: the 16-lane source, compiled for any processor. */
#define WIDE TL_N_ISAS
extern const TlConvKernels tl_conv_kernels_wide;

typedef struct {
    TlRandom random;
    TlReference *reference;
    const TlReferenceBlock *first, *last;
    TlConvStack *stack;
    TlConvScratch *scratch;
    TlConvState *state;
    float *input, *output, *activation;
    float *out_signal, *in_signal, *gradient;
} Case;

static bool choose_isa(const void *data)
{
    const TlIsa isa = GPOINTER_TO_INT(data);
    if (isa != WIDE && !tl_isa_is_supported(isa)) {
        g_test_skip("This processor lacks the instruction set");
        return false;
    }
    return true;
}

static TlConvStack *new_stack(const TlConvShape *shape, const void *data)
{
    static const TlConvKernels *const wide[] = {&tl_conv_kernels_wide, &tl_conv_kernels_portable};
    const TlIsa isa = GPOINTER_TO_INT(data);
    if (isa == WIDE)
        return tl_conv_stack_new_with(shape, wide);
    g_setenv("TRACELIGHT_ISA", tl_isa_name(isa), TRUE);
    return tl_conv_stack_new(shape);
}

static Case case_new(const TlConvShape *shape, const void *isa, uint64_t seed)
{
    Case c = {.random = tl_random_stream(seed, 1), .stack = new_stack(shape, isa)};
    c.reference = tl_reference_new(shape, &c.random);
    c.first = &c.reference->blocks[0];
    c.last = &c.reference->blocks[shape->n_blocks - 1];
    c.scratch = tl_conv_scratch_new(c.stack, 1);
    c.state = tl_conv_state_new(c.stack);
    for (int32_t b = 0; b < shape->n_blocks; b++)
        tl_conv_stack_set_weights(c.stack, b, c.first[b].weights, c.first[b].bias);
    c.input = g_new(float, c.first->in_size);
    c.in_signal = g_new(float, c.first->in_size);
    c.output = g_new(float, c.last->out_size);
    c.out_signal = g_new(float, c.last->out_size);
    c.activation = g_new(float, c.last->unpooled_size);
    c.gradient = tl_floats_new(tl_conv_stack_gradient_size(c.stack));
    return c;
}

static void case_clear(Case *c)
{
    tl_reference_free(c->reference);
    tl_conv_state_free(c->state);
    tl_conv_scratch_free(c->scratch);
    tl_conv_stack_free(c->stack);
    g_free(c->input);
    g_free(c->in_signal);
    g_free(c->output);
    g_free(c->out_signal);
    g_free(c->activation);
    tl_floats_free(c->gradient);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Case, case_clear)

/* Within `tolerance` times the largest expected value. */
static void assert_close(const float *actual, const double *expected, size_t count,
                         double tolerance)
{
    g_autofree float *rounded = g_new(float, count);
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        rounded[i] = (float)expected[i];
        largest = MAX(largest, fabs(expected[i]));
    }
    g_assert_cmpfloat(tl_test_max_difference(actual, rounded, count), <=, tolerance * largest);
}

static void randomize_input(Case *c)
{
    for (size_t i = 0; i < c->first->in_size; i++)
        c->input[i] = (float)tl_random_normal(&c->random);
}

static void check_forward(Case *c)
{
    tl_reference_forward(c->reference, c->input);
    tl_conv_stack_forward(c->stack, c->scratch, c->state, c->input, c->output, c->activation);
    assert_close(c->output, c->last->pooled, c->last->out_size, 1e-5);
    assert_close(c->activation, c->last->unpooled, c->last->unpooled_size, 1e-5);
}

/* Returns how many outputs both have a signal and pass it on. */
static size_t randomize_signal(Case *c, double density)
{
    size_t n_live = 0;
    for (size_t i = 0; i < c->last->out_size; i++) {
        const bool is_set = !c->reference->is_fragile[i] && tl_random_uniform(&c->random) < density;
        c->out_signal[i] = is_set ? (float)tl_random_normal(&c->random) : 0;
        n_live += is_set && c->last->pooled[i] > 0;
    }
    return n_live;
}

static void check_backward(Case *c, float *gradient)
{
    g_autofree double *expected = tl_reference_backward(c->reference, c->out_signal, NULL, NULL);
    tl_conv_stack_backward(c->stack, c->scratch, c->state, c->out_signal, gradient, c->in_signal);
    assert_close(c->in_signal, expected, c->first->in_size, 1e-5);
}

/* `gradients` must be those of every check_backward() so far. */
static void check_sums(const Case *c, const float *const *gradients, size_t n)
{
    for (int32_t b = 0; b < c->reference->n_blocks; b++) {
        const TlReferenceBlock *block = &c->reference->blocks[b];
        g_autofree float *weights = g_new(float, block->n_weights);
        g_autofree float *bias = g_new(float, block->n_out);
        tl_conv_stack_sum_gradients(c->stack, b, gradients, n, weights, bias);
        assert_close(weights, block->weight_gradient, block->n_weights, 2e-5);
        assert_close(bias, block->bias_gradient, block->n_out, 2e-5);
    }
}

static void check_relevance(Case *c)
{
    static const TlConvRule choices[] = {{1, 0, 0.05F}, {1, 0.25F, 1e-6F}, {0, 1, 0}};
    TlConvRule rules[TL_CONV_MAX_BLOCKS];
    for (size_t b = 0; b < G_N_ELEMENTS(rules); b++)
        rules[b] = choices[tl_random_below(&c->random, G_N_ELEMENTS(choices))];
    double expected_absorbed = 0, total = 0;
    g_autofree double *expected =
        tl_reference_backward(c->reference, c->out_signal, rules, &expected_absorbed);
    const double absorbed =
        tl_conv_stack_relevance(c->stack, c->scratch, c->state, rules, c->out_signal, c->in_signal);
    assert_close(c->in_signal, expected, c->first->in_size, 2e-4);
    for (size_t i = 0; i < c->last->out_size; i++)
        total += fabsf(c->out_signal[i]);
    g_assert_cmpfloat(fabs(absorbed - expected_absorbed), <=, 2e-5 * total);
}

static TlConvShape random_shape(uint64_t seed)
{
    static const int32_t channels[] = {8, 8, 16, 16, 24, 32, 48, 64};
    TlRandom random = tl_random_stream(seed, 0);
    TlConvShape shape = {.n_blocks = 1 + (int32_t)tl_random_below(&random, 3)};
    shape.height = (1 << shape.n_blocks) + (int32_t)tl_random_below(&random, 20);
    shape.width = (1 << shape.n_blocks) + (int32_t)tl_random_below(&random, 30);
    for (int32_t level = 0; level <= shape.n_blocks; level++)
        shape.channels[level] = channels[tl_random_below(&random, G_N_ELEMENTS(channels))];
    if (seed % 2 == 0)
        shape.channels[0] = 1;
    return shape;
}

/* Two samples, one with a dense signal and one with a sparse one, share a state and a scratch. */
static size_t check_shape(const TlConvShape *shape, const void *isa, uint64_t seed)
{
    g_auto(Case) c = case_new(shape, isa, seed);
    float *gradients[2] = {c.gradient, tl_floats_new(tl_conv_stack_gradient_size(c.stack))};
    size_t n_live = 0;
    for (size_t sample = 0; sample < 2; sample++) {
        randomize_input(&c);
        check_forward(&c);
        n_live += randomize_signal(&c, sample == 0 ? 1 : 0.05);
        /* What a pass leaves in its buffers must not reach the next. */
        tl_conv_stack_backward(c.stack, c.scratch, c.state, c.output, gradients[sample], NULL);
        check_backward(&c, gradients[sample]);
        check_relevance(&c);
    }
    check_sums(&c, (const float *const *)gradients, 2);
    tl_floats_free(gradients[1]);
    return n_live;
}

static void test_random_shapes(const void *isa)
{
    if (!choose_isa(isa))
        return;
    size_t n_live = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        const TlConvShape shape = random_shape(seed + 100 * (uint64_t)GPOINTER_TO_INT(isa));
        n_live += check_shape(&shape, isa, seed);
    }
    g_assert_cmpuint(n_live, >, 5000);
}

static void test_five_blocks(const void *isa)
{
    const TlConvShape shape = {71, 90, 5, {1, 8, 16, 32, 64, 128}};
    if (choose_isa(isa))
        g_assert_cmpuint(check_shape(&shape, isa, 1), >, 20);
}

/* Zeroes the lower right of each input channel, where whole cells then tie. */
static void flatten_from(Case *c, size_t row, size_t column)
{
    for (size_t i = 0; i < c->first->in_size; i++)
        if (i / c->first->width % c->first->height >= row || i % c->first->width >= column)
            c->input[i] = 0;
}

/* Only the input's gradient shows which of two equal patches won. */
static void test_ties_go_to_the_first(const void *isa)
{
    if (!choose_isa(isa))
        return;
    for (int32_t n_in = 1; n_in <= 8; n_in += 7) {
        g_auto(Case) c = case_new(&(TlConvShape){22, 22, 1, {n_in, 16}}, isa, 4);
        randomize_input(&c);
        /* Winograd's rounding keeps a tie exact only where its whole tile is flat. */
        flatten_from(&c, n_in == 1 ? 9 : 0, 13);
        check_forward(&c);
        g_assert_cmpuint(randomize_signal(&c, 1), >, 100);
        check_backward(&c, NULL);
    }
}

/* A flat channel gives the correlation matrix such bands. Whichever of the tied outputs wins, the
 * weights' gradients and the relevance must be the reference's. */
static void test_bands_of_zeros(const void *isa)
{
    if (!choose_isa(isa))
        return;
    g_auto(Case) c = case_new(&(TlConvShape){70, 70, 3, {1, 8, 16, 32}}, isa, 5);
    randomize_input(&c);
    flatten_from(&c, 41, 19);
    check_forward(&c);
    g_assert_cmpuint(randomize_signal(&c, 1), >, 100);
    check_relevance(&c);
    g_free(tl_reference_backward(c.reference, c.out_signal, NULL, NULL));
    tl_conv_stack_backward(c.stack, c.scratch, c.state, c.out_signal, c.gradient, NULL);
    check_sums(&c, (const float *[]){c.gradient}, 1);
}

/* Bit for bit, with any number of threads, and whether or not a state is kept. */
static void test_same_results(const void *isa)
{
    if (!choose_isa(isa))
        return;
    const TlConvShape shape = {93, 70, 3, {1, 8, 48, 64}};
    g_auto(Case) c = case_new(&shape, isa, 1);
    const int out_bytes = (int)(c.last->out_size * sizeof(float));
    const int in_bytes = (int)(c.first->in_size * sizeof(float));
    g_autofree float *output = g_malloc(out_bytes);
    g_autofree float *in_signal = g_malloc(in_bytes);
    for (int32_t n_threads = 1; n_threads <= 7; n_threads++) {
        g_autoptr(TlConvScratch) scratch = tl_conv_scratch_new(c.stack, n_threads);
        g_autoptr(TlConvState) state = tl_conv_state_new(c.stack);
        randomize_input(&c);
        tl_conv_stack_forward(c.stack, c.scratch, c.state, c.input, c.output, c.activation);
        tl_conv_stack_forward(c.stack, scratch, NULL, c.input, output, NULL);
        g_assert_cmpmem(output, out_bytes, c.output, out_bytes);

        tl_conv_stack_forward(c.stack, scratch, state, c.input, output, NULL);
        tl_conv_stack_backward(c.stack, scratch, state, output, NULL, in_signal);
        tl_conv_stack_backward(c.stack, c.scratch, c.state, c.output, c.gradient, c.in_signal);
        g_assert_cmpmem(in_signal, in_bytes, c.in_signal, in_bytes);
    }
}

/* The border must still be zero, and the scratch harmless, after a sample that was not finite. */
static void test_recovers_from_nan(const void *isa)
{
    if (!choose_isa(isa))
        return;
    const TlConvShape shape = {23, 27, 2, {1, 16, 16}};
    g_auto(Case) c = case_new(&shape, isa, 2);
    for (size_t i = 0; i < c.first->in_size; i++)
        c.input[i] = i % 50 == 0 ? INFINITY : NAN;
    tl_conv_stack_forward(c.stack, c.scratch, c.state, c.input, c.output, c.activation);
    g_assert_true(isnan(c.output[0]));
    tl_conv_stack_backward(c.stack, c.scratch, c.state, c.output, c.gradient, c.in_signal);

    randomize_input(&c);
    check_forward(&c);
    randomize_signal(&c, 1);
    check_backward(&c, c.gradient);
    check_sums(&c, (const float *[]){c.gradient}, 1);
}

static void test_denormal_mode_is_restored(void)
{
    const TlConvShape shape = {8, 8, 1, {8, 8}};
    g_auto(Case) c = case_new(&shape, GINT_TO_POINTER(TL_ISA_PORTABLE), 3);
    randomize_input(&c);
    check_forward(&c);
    randomize_signal(&c, 1);
    check_backward(&c, c.gradient);
    check_sums(&c, (const float *[]){c.gradient}, 1);
    volatile float tiny = 1e-38F;
    g_assert_cmpfloat(tiny / 16 * 16, >, 0);
}

static void test_supports(void)
{
    static const TlConvShape refused[] = {
        {8, 8, 0, {8}},
        {8, 8, 1, {3, 8}},
        {8, 8, 1, {8, 1}},
        {8, 8, 1, {8, 12}},
        {8, 8, 1, {0, 8}},
        {8, 8, 1, {8, -8}},
        {8, 3, 2, {8, 8, 8}},
        {-8, 8, 1, {8, 8}},
        {INT32_MAX, INT32_MAX, 1, {1, 8}},
        {999, 999, TL_CONV_MAX_BLOCKS + 1},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        g_assert_false(tl_conv_stack_supports(&refused[i]));
    g_assert_true(tl_conv_stack_supports(&(TlConvShape){2, 2, 1, {1, 8}}));
}

static void test_work(void)
{
    const TlConvWork work = tl_conv_work(&(TlConvShape){360, 360, 5, {1, 8, 16, 32, 64, 128}});
    const double first = 9 * 360 * 360 * 8;
    g_assert_cmpfloat(work.direct, ==, first + 9.0 * (3 * 180 * 180 * 128 + 22 * 22 * 8192));
    g_assert_cmpfloat(work.executed, ==,
                      first + 36.0 * (2028 * 128 + 534 * 512 + 126 * 2048 + 36 * 8192));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GTestDataFunc func;
    } tests[] = {
        {"random-shapes", test_random_shapes},
        {"five-blocks", test_five_blocks},
        {"ties-go-to-the-first", test_ties_go_to_the_first},
        {"bands-of-zeros", test_bands_of_zeros},
        {"same-results", test_same_results},
        {"recovers-from-nan", test_recovers_from_nan},
    };
    tl_test_init(&argc, &argv);
    for (int isa = 0; isa <= WIDE; isa++) {
        for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
            g_autofree char *path = g_strdup_printf(
                "/conv-stack/%s/%s", isa == WIDE ? "wide" : tl_isa_name(isa), tests[i].name);
            g_test_add_data_func(path, GINT_TO_POINTER(isa), tests[i].func);
        }
    }
    g_test_add_func("/conv-stack/denormal-mode-is-restored", test_denormal_mode_is_restored);
    g_test_add_func("/conv-stack/supports", test_supports);
    g_test_add_func("/conv-stack/work", test_work);
    return g_test_run();
}
