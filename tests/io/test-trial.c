/* Work on a file in another process: every way it can end, and what it must not inherit. */
#include "tl-expected.h"
#include "tl-trial.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#define TRIAL "tracelight-test-trial"

static const TlTrialLimits ample = {.processor_s = 300, .idle_ms = 300000, .resident_bytes = 1e9};
static GMutex mutex;

/* Does what the file says. */
static bool obey(const char *path)
{
    g_autofree char *order = NULL;
    if (!g_file_get_contents(path, &order, NULL, NULL))
        return false;
    if (g_str_equal(order, "crash"))
        raise(SIGSEGV);
    if (g_str_equal(order, "exit"))
        _exit(EXIT_SUCCESS);
    if (g_str_equal(order, "lock"))
        return g_mutex_trylock(&mutex);
    if (g_str_equal(order, "grow"))
        g_setenv("BALLAST", g_strnfill(128 << 20, 'x'), TRUE);
    while (g_str_equal(order, "spin"))
        g_thread_yield();
    while (g_str_equal(order, "sleep") || g_str_equal(order, "grow"))
        pause();
    return g_str_equal(order, "pass");
}

__attribute__((constructor)) static void offer(void)
{
    tl_trial_offer(TRIAL, obey);
}

static TlTrialResult try_order(const char *order, TlTrialLimits limits)
{
    const int fd = open(tl_test_write("order", order, -1), O_RDONLY | O_CLOEXEC);
    g_assert_cmpint(fd, >=, 0);
    const TlTrialResult result = tl_trial_run(TRIAL, fd, limits);
    close(fd);
    return result;
}

static void test_endings(void)
{
    g_assert_cmpint(try_order("pass", ample), ==, TL_TRIAL_PASSED);
    g_assert_cmpint(try_order("refuse", ample), ==, TL_TRIAL_FAILED);
    g_assert_cmpint(try_order("crash", ample), ==, TL_TRIAL_FAILED);
    g_assert_cmpint(try_order("exit", ample), ==, TL_TRIAL_FAILED);
    g_assert_cmpint(tl_trial_run(TRIAL, -1, ample), ==, TL_TRIAL_NOT_RUN);
}

/* Whoever starts the program can hand this down, and exit statuses are then thrown away. */
static void test_endings_unheard(void)
{
    signal(SIGCHLD, SIG_IGN);
    test_endings();
    signal(SIGCHLD, SIG_DFL);
}

static void test_limits(void)
{
    TlTrialLimits limits = ample;
    limits.processor_s = 2;
    g_assert_cmpint(try_order("spin", limits), ==, TL_TRIAL_FAILED);
    limits = ample;
    limits.resident_bytes = 200e6;
    g_assert_cmpint(try_order("grow", limits), ==, TL_TRIAL_FAILED);
    limits = ample;
    limits.idle_ms = 200;
    g_assert_cmpint(try_order("sleep", limits), ==, TL_TRIAL_NOT_RUN);
}

static void test_inherits_no_lock(void)
{
    g_mutex_lock(&mutex);
    g_assert_cmpint(try_order("lock", ample), ==, TL_TRIAL_PASSED);
    g_mutex_unlock(&mutex);
}

/* The handler stands for whatever would keep a forked copy of this process from working. */
static void test_mat_is_not_blamed(void)
{
    g_assert_cmpint(pthread_atfork(NULL, NULL, abort), ==, 0);
    g_autoptr(TlRecording) recording = tl_test_open(tl_test_specimen("mat/version-7.3.mat"), NULL);
    g_assert_cmpuint(recording->n_channels, ==, 3);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/endings", test_endings);
    g_test_add_func("/endings-unheard", test_endings_unheard);
    g_test_add_func("/limits", test_limits);
    g_test_add_func("/inherits-no-lock", test_inherits_no_lock);
    g_test_add_func("/mat-is-not-blamed", test_mat_is_not_blamed);
    return g_test_run();
}
