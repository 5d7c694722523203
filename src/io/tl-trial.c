/* The trial's process has the file as its input and a pipe as REPORT_FD. It reports there and not
 * by its exit status, which is lost if the program was started with SIGCHLD ignored. */
#include "tl-trial.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define REPORT_FD 3
#define STARTED 's'
#define PASSED 'p'
#define WATCH_MS 50

static bool report(char news)
{
    return write(REPORT_FD, &news, 1) == 1;
}

void tl_trial_offer(const char *name, bool (*work)(const char *path))
{
    if (g_strcmp0(program_invocation_name, name) != 0)
        return;
    /* A crash is an answer here: it leaves no core file and calls no handler. */
    prctl(PR_SET_DUMPABLE, 0);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    _exit(report(STARTED) && work("/proc/self/fd/0") && report(PASSED) ? EXIT_SUCCESS
                                                                       : EXIT_FAILURE);
}

/* By descriptor, because under Valgrind the path itself would start Valgrind. The number is above
 * those that the child is given. */
static int open_program(void)
{
    const int first = open("/proc/self/exe", O_PATH | O_CLOEXEC);
    if (first < 0)
        return -1;
    const int fd = fcntl(first, F_DUPFD_CLOEXEC, REPORT_FD + 1);
    close(first);
    return fd;
}

/* Returns 0 if it cannot be started. */
static pid_t start(const char *name, int fd, int report_fd)
{
    /* OpenBLAS starts its threads as it loads, and their spinning would count as work. */
    g_auto(GStrv) environment =
        g_environ_setenv(g_get_environ(), "OPENBLAS_NUM_THREADS", "1", TRUE);
    char *const words[] = {(char *)name, NULL};
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return 0;
    const int program = open_program();
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", program);
    pid_t child = 0;
    const bool started =
        program >= 0 && posix_spawn_file_actions_adddup2(&actions, fd, STDIN_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, report_fd, REPORT_FD) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO) == 0 &&
        posix_spawn(&child, path, &actions, NULL, words, environment) == 0;
    posix_spawn_file_actions_destroy(&actions);
    if (program >= 0)
        close(program);
    return started ? child : 0;
}

/* 0 if it cannot be told. */
static double resident_bytes(pid_t process)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/statm", process);
    g_autofree char *fields = NULL;
    const char *second =
        g_file_get_contents(path, &fields, NULL, NULL) ? strchr(fields, ' ') : NULL;
    return second != NULL ? g_ascii_strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : 0;
}

/* NaN if it cannot be told. */
static double processor_seconds(pid_t process)
{
    clockid_t clock;
    struct timespec used;
    return clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &used) == 0
               ? (double)used.tv_sec + 1e-9 * (double)used.tv_nsec
               : NAN;
}

/* Memory is watched rather than limited: under a limit the child might pass over a refused
 * allocation that we would then be granted. */
static TlTrialResult watch(pid_t child, int report_fd, TlTrialLimits limits)
{
    TlTrialResult result = TL_TRIAL_NOT_RUN;
    double used_s = NAN;
    for (uint32_t idle_ms = 0; idle_ms < limits.idle_ms;) {
        const int ready = poll(&(struct pollfd){report_fd, POLLIN}, 1, WATCH_MS);
        char news = 0;
        if (ready > 0 && read(report_fd, &news, 1) == 0)
            return result;
        if (news == STARTED) {
            result = TL_TRIAL_FAILED;
        } else if (news == PASSED) {
            result = TL_TRIAL_PASSED;
        } else if (resident_bytes(child) > limits.resident_bytes) {
            kill(child, SIGKILL);
            return TL_TRIAL_FAILED;
        } else if (ready == 0) {
            const double before_s = used_s;
            used_s = processor_seconds(child);
            idle_ms = used_s == before_s ? idle_ms + WATCH_MS : 0;
        }
    }
    kill(child, SIGKILL);
    return TL_TRIAL_NOT_RUN;
}

TlTrialResult tl_trial_run(const char *name, int fd, TlTrialLimits limits)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return TL_TRIAL_NOT_RUN;
    const pid_t child = start(name, fd, ends[1]);
    close(ends[1]);
    TlTrialResult result = TL_TRIAL_NOT_RUN;
    if (child != 0) {
        prlimit(child, RLIMIT_CPU, &(struct rlimit){limits.processor_s, limits.processor_s}, NULL);
        result = watch(child, ends[0], limits);
        while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    close(ends[0]);
    return result;
}
