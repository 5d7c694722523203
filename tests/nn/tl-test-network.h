/* Networks and numbers for the tests of the engine and of the explanations. */
#pragma once

#include "tl-cpu.h"
#include "tl-graph.h"
#include "tl-test.h"

/* Layers are JSON objects with commas between, and ' in place of ". */
#define TL_TEST_BLOCK(filters)                                                                     \
    "{'type':'conv','filters':" #filters ",'kernel':[3,3],'padding':'same','activation':'relu'},"  \
    "{'type':'max-pool','size':[2,2]},"
#define TL_TEST_HEAD(dropout)                                                                      \
    "{'type':'global-max-pool'},{'type':'dropout','rate':" #dropout "},"                           \
    "{'type':'dense','units':32,'activation':'relu'},{'type':'batch-norm'},{'type':'dense'}"
#define TL_TEST_CWT_NET(dropout)                                                                   \
    TL_TEST_BLOCK(8)                                                                               \
    TL_TEST_BLOCK(16) TL_TEST_BLOCK(32) TL_TEST_BLOCK(64) TL_TEST_BLOCK(128) TL_TEST_HEAD(dropout)

#define TL_TEST_LINE_CONV(filters)                                                                 \
    "{'type':'conv','filters':" #filters ",'kernel':[3],'activation':'relu'},"
#define TL_TEST_LINE_BLOCK(filters) TL_TEST_LINE_CONV(filters) "{'type':'max-pool','size':[2]},"
#define TL_TEST_ECG_NET                                                                            \
    TL_TEST_LINE_BLOCK(8)                                                                          \
    TL_TEST_LINE_BLOCK(16)                                                                         \
    TL_TEST_LINE_BLOCK(32) TL_TEST_LINE_BLOCK(64) TL_TEST_LINE_CONV(128) TL_TEST_HEAD(0.2)

/* NULL-terminated names for tl_test_onnx(): PyTorch's networks, and graphs of single operators. */
extern const char *const tl_test_networks[], *const tl_test_operator_graphs[];
/* Adds `test` under `prefix` once for each name, which is its argument. */
void tl_test_add_each(const char *prefix, const char *const *names, GTestDataFunc test);

/* For `for (TlIsa isa = 0; tl_test_use_isa(isa); isa++)`: each set that the processor has. */
bool tl_test_use_isa(TlIsa isa);

TlNetwork *tl_test_try_layers(const TlShape *input, const char *layers, size_t n_classes,
                              GError **error);
TlNetwork *tl_test_layers(const TlShape *input, const char *layers, size_t n_classes);
/* The networks of fixtures/make_sequences.py, built from layers, with its weights. */
extern const char *const tl_test_sequence_networks[];
TlNetwork *tl_test_sequence_network(const char *name);
/* Of three features. Output 0 is 10 + (x0 < 0.5 ? 1 : x2 < -1 ? 2 : 4) and output 1 is
 * 20 + (x1 < 0 ? 8 : 16). */
TlNetwork *tl_test_trees(void);
/* tests/nn/fixtures/NAME.onnx. */
TlNetwork *tl_test_onnx(const char *name);
/* tests/FOLDER/fixtures/NAME-PART.npy. `shape` may be NULL. */
float *tl_test_array(const char *folder, const char *name, const char *part, TlShape *shape);
/* The network after writing it as ONNX and reading that. */
TlNetwork *tl_test_round_trip(const TlNetwork *network);

/* Values in [-spread, spread), as pattern() in fixtures/networks.py gives them. */
void tl_test_pattern(float *values, size_t count, uint32_t salt, double spread);
/* The first samples that the fixtures' networks were given, to be released with g_free(). */
float *tl_test_samples(const TlNetwork *network, size_t n_samples);
/* Standard normal values, to be released with g_free(). */
float *tl_test_noise(size_t count, uint64_t seed);
/* Asserts that no difference exceeds `tolerance` times the largest expected magnitude. */
#define tl_assert_close(actual, expected, count, tolerance)                                        \
    g_assert_cmpfloat(tl_test_relative_error(actual, expected, count), <=, tolerance)
double tl_test_relative_error(const float *actual, const float *expected, size_t count);
