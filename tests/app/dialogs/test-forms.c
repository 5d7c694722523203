/* What is read from typed text, and what is guessed from a network's shape. */
#include "tl-network-guess.h"
#include "tl-test.h"
#include "tl-typed.h"

#include <math.h>

static void test_numbers(void)
{
    static const char *const refused[] = {"",    "fast",  "-5",    "1e3",   "0x10",
                                          "inf", "1,000", "1.2.3", "128 Hz"};
    g_assert_cmpfloat(tl_typed_number(" 173,61 "), ==, 173.61);
    g_assert_cmpfloat(tl_typed_number("0,125"), ==, 0.125);
    g_assert_cmpfloat(tl_typed_number("256."), ==, 256);
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        g_assert_true(isnan(tl_typed_number(refused[i])));
    g_autofree char *whole = tl_typed_from_number(1000);
    g_autofree char *part = tl_typed_from_number(3.90625);
    g_assert_cmpstr(whole, ==, "1000");
    g_assert_cmpstr(part, ==, "3.90625");
}

static void test_times(void)
{
    static const char *const refused[] = {"", ":", "1:", "1:60", "1:2:3:4", "-0:10"};
    g_assert_cmpfloat(tl_typed_time_s("75.5"), ==, 75.5);
    g_assert_cmpfloat(tl_typed_time_s("1:15,500"), ==, 75.5);
    g_assert_cmpfloat(tl_typed_time_s("2:00:01"), ==, 7201);
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        g_assert_true(isnan(tl_typed_time_s(refused[i])));
}

static void test_names(void)
{
    g_auto(GStrv) spaced = tl_typed_names(" Fp1  Fp2 ");
    g_auto(GStrv) pasted = tl_typed_names("EEG Fp1;\r\nEEG Fp2,");
    g_assert_cmpstrv(spaced, ((const char *[]){"Fp1", "Fp2", NULL}));
    g_assert_cmpstrv(pasted, ((const char *[]){"EEG Fp1", "EEG Fp2", NULL}));
}

static void test_guesses(void)
{
    static const struct {
        TlShape input;
        TlNetworkGuess guess;
    } cases[] = {
        {{3, {1, 19, 512}}, {"raw", 19, 512}},
        {{2, {1000, 12}}, {"raw", 12, 1000}},
        {{2, {19, -1}}, {"raw", 19, 0}},
        {{2, {-1, 512}}, {"raw", 0, 512}},
        {{2, {1, 3000}}, {"raw", 1, 3000}},
        {{3, {1, 360, 360}}, {"cwt-correlation", 12, 0}},
        {{3, {5, 19, 19}}, {"band-covariance", 19, 0}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const TlNetworkGuess guess = tl_network_guess(&cases[i].input);
        g_assert_cmpstr(guess.representation, ==, cases[i].guess.representation);
        g_assert_cmpuint(guess.n_channels, ==, cases[i].guess.n_channels);
        g_assert_cmpuint(guess.n_samples, ==, cases[i].guess.n_samples);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/forms/numbers", test_numbers);
    g_test_add_func("/forms/times", test_times);
    g_test_add_func("/forms/names", test_names);
    g_test_add_func("/forms/guesses", test_guesses);
    return g_test_run();
}
