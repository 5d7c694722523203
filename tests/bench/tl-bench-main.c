/* The program that bench.py starts for Tracelight's side. Its answers are lines of JSON. */
#include "tl-bench.h"

#include "tl-conv-work.h"
#include "tl-parallel.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

static void answer(JsonObject *object)
{
    g_autofree char *line = tl_json_to_string(object, false);
    puts(line);
    fflush(stdout);
}

static double now_s(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double time_run_s(TlWork *work)
{
    double start_s = now_s();
    tl_work_run(work);
    return now_s() - start_s;
}

/* Each line of input asks for runs that fill so many seconds; there is at least one run. */
static void serve(TlWork *work)
{
    g_autoptr(JsonObject) greeting = json_object_new();
    tl_json_set_string(greeting, "versions", "Tracelight " TL_VERSION);
    tl_work_describe(work, tl_json_add_object(greeting, "results"));
    answer(greeting);

    char request[64];
    while (fgets(request, sizeof request, stdin) != NULL) {
        g_autoptr(JsonObject) reply = json_object_new();
        JsonArray *times = tl_json_add_array(reply, "times_s");
        double end_s = now_s() + g_ascii_strtod(request, NULL);
        do
            json_array_add_double_element(times, time_run_s(work));
        while (now_s() < end_s);
        answer(reply);
    }
}

/* A core's speed varies, so the probe and the forward pass alternate and each gives its best. */
static void measure_peak(TlWork *forward, JsonObject *figures)
{
    static const TlConvShape cwt_net = {360, 360, 5, {1, 8, 16, 32, 64, 128}};
    double peak_per_s = 0, best_s = INFINITY;
    for (size_t turn = 0; turn < 10; turn++) {
        peak_per_s = fmax(peak_per_s, tl_peak_multiply_adds_per_s(tl_isa_best()));
        for (size_t run = 0; run < 50; run++)
            best_s = fmin(best_s, time_run_s(forward));
    }
    TlConvWork work = tl_conv_work(&cwt_net);
    tl_json_set_string(figures, "isa", tl_isa_name(tl_isa_best()));
    tl_json_set_number(figures, "peak_per_s", peak_per_s);
    tl_json_set_number(figures, "forward_s", best_s);
    tl_json_set_number(figures, "direct", work.direct);
    tl_json_set_number(figures, "executed", work.executed);
}

static void measure_once(void (*measure)(TlWork *, JsonObject *), TlWork *work)
{
    g_autoptr(JsonObject) figures = json_object_new();
    measure(work, figures);
    answer(figures);
}

static int usage(const char *program)
{
    g_printerr("Usage: %s inputs FOLDER\n"
               "       %s serve correlation|forward|training|recording FOLDER INPUT THREADS\n"
               "       %s peak forward FOLDER INPUT THREADS\n"
               "       %s memory recording FOLDER INPUT THREADS\n",
               program, program, program, program);
    return 2;
}

int main(int argc, char **argv)
{
    if (argc == 3 && g_str_equal(argv[1], "inputs")) {
        tl_bench_write_inputs(argv[2]);
        return 0;
    }
    gint64 n_threads = 0;
    if (argc != 6 || !g_ascii_string_to_signed(argv[5], 10, 1, TL_MAX_THREADS, &n_threads, NULL))
        return usage(argv[0]);
    g_autoptr(TlWork) work = tl_work_new(argv[2], argv[3], argv[4], (int32_t)n_threads);
    if (work != NULL && g_str_equal(argv[1], "serve"))
        serve(work);
    else if (g_str_equal(argv[1], "peak") && g_str_equal(argv[2], "forward"))
        measure_once(measure_peak, work);
    else if (g_str_equal(argv[1], "memory") && g_str_equal(argv[2], "recording"))
        measure_once(tl_bench_measure_memory, work);
    else
        return usage(argv[0]);
    return 0;
}
