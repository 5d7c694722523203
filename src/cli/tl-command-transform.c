/* `transform`: every segment's representation, without a model. */
#include "tl-commands.h"

#include "tl-cli-options.h"
#include "tl-layout.h"
#include "tl-npy.h"
#include "tl-parallel.h"
#include "tl-representation.h"
#include "tl-segment-plan.h"

typedef struct {
    const TlRecording *recording;
    TlRecipe *recipe;
    const TlSegmentPlan *plan;
    TlNpyWriter *writer;
    TlRepresentation *representations[TL_MAX_THREADS];
} Job;

static bool transform_segment(size_t segment, int32_t worker, void *user_data, GError **error)
{
    Job *job = user_data;
    if (job->representations[worker] == NULL)
        job->representations[worker] = tl_representation_new(job->recipe);
    g_autofree float *signals = g_new(float, job->recipe->n_channels * job->recipe->n_samples);
    g_autofree float *picture = g_new(float, tl_recipe_input_size(job->recipe));
    if (!tl_segment_plan_read(job->plan, job->recording, job->recipe, segment, signals, error))
        return false;
    tl_representation_run(job->representations[worker], signals, picture);
    return tl_npy_writer_put(job->writer, segment, picture, error);
}

static void print_result(const TlCli *cli, const TlSegmentPlan *plan, const TlShape *shape,
                         const char *path)
{
    g_autofree char *shape_text = tl_shape_to_string(shape);
    if (!cli->json) {
        tl_cli_print("%s: %s\n", path, shape_text);
        return;
    }
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_string(json, "file", path);
    JsonArray *dims = tl_json_add_array(json, "shape");
    for (int32_t i = 0; i < shape->rank; i++)
        json_array_add_int_element(dims, shape->dims[i]);
    JsonArray *segments = tl_json_add_array(json, "segments");
    for (size_t i = 0; i < plan->n_segments; i++) {
        JsonObject *segment = tl_json_append_object(segments);
        tl_json_set_number(segment, "start_s", plan->segments[i].start_s);
        tl_json_set_number(segment, "end_s", plan->segments[i].end_s);
    }
    json_object_set_array_member(json, "left_out", tl_left_out_to_json(plan));
    tl_cli_print_json(json);
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliRecipe) choice = {0};
    g_autofree char *dump = NULL;
    gboolean unfiltered = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_RECIPE_ENTRIES(&choice),
        TL_CLI_FLAG("no-filter", &unfiltered, N_("Skip filtering and rejection")),
        TL_CLI_TEXT("dump", &dump, N_("The folder for input.npy"), "DIR"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_require_option("--dump", dump, error))
        return false;
    g_autoptr(TlRecipe) recipe = tl_cli_open_recipe(&choice, error);
    g_autoptr(TlRecording) recording =
        recipe != NULL ? tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error) : NULL;
    g_autoptr(TlSegmentPlan) plan =
        recording != NULL ? tl_segment_plan_new(recording, recipe, unfiltered, NULL, error) : NULL;
    g_autofree char *path = plan != NULL ? tl_cli_dump_path(dump, "input.npy", error) : NULL;
    if (path == NULL)
        return false;
    for (size_t i = 0; i < plan->warnings->len; i++)
        tl_cli_warn("%s", (const char *)plan->warnings->pdata[i]);

    const TlLayout layout = tl_layout_default(recipe);
    const TlShape shape = tl_shape_prepend(&layout.shape, (int64_t)plan->n_segments);
    g_autoptr(TlNpyWriter) writer = tl_npy_writer_new(path, &shape, error);
    Job job = {recording, recipe, plan, writer};
    const bool done = writer != NULL &&
                      tl_parallel_try(plan->n_segments, cli->n_threads, transform_segment, &job,
                                      NULL, NULL, error) &&
                      tl_npy_writer_commit(writer, error);
    for (size_t i = 0; i < TL_MAX_THREADS; i++)
        tl_representation_free(job.representations[i]);
    if (done)
        print_result(cli, plan, &shape, path);
    return done;
}

const TlCommand tl_command_transform = {
    "transform",
    "FILE",
    1,
    N_("Write every segment's representation as NumPy arrays"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
