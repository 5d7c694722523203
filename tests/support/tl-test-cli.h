/* Runs tracelight-cli as a user's script would. */
#pragma once

#include "tl-json.h"
#include "tl-test.h"

/* The texts are freed after the running test. */
typedef struct {
    int32_t status;
    const char *out;
    const char *err;
} TlTestRun;

/* The program sees the test's own XDG folders. Dying from a signal fails the test. */
#define tl_test_cli(...) tl_test_cli_run((const char *const[]){__VA_ARGS__, NULL})
TlTestRun tl_test_cli_run(const char *const *arguments);

/* Adds --json, asserts success and parses the output, which is freed after the running test. */
#define tl_test_cli_json(...) tl_test_cli_parse(tl_test_cli(__VA_ARGS__, "--json"))
JsonNode *tl_test_cli_parse(TlTestRun run);

void tl_test_cli_assert_fails(TlTestRun run, int32_t status, const char *message_part);
