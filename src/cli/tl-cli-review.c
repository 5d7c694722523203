/* Gives the command line what the window would use: the session's marks, bad channels and
 * components. */
#include "tl-cli-review.h"

#include "tl-annotation-files.h"
#include "tl-cli-options.h"
#include "tl-montage-setup.h"
#include "tl-npy.h"

static bool open_session(TlCliReview *review, GError **error)
{
    review->store = tl_store_open(review->database, error);
    g_autofree char *fingerprint =
        review->store != NULL ? tl_recording_fingerprint(review->recording, NULL, error) : NULL;
    g_autoptr(TlSession) stored =
        fingerprint != NULL ? tl_store_attach(review->store, review->recording, fingerprint, error)
                            : NULL;
    if (stored == NULL)
        return false;
    review->session = tl_session_copy(stored);
    review->marks = tl_annotations_to_marks(stored->remarks->annotations);
    review->exclusions = tl_annotations_exclusions(stored->remarks->annotations, review->recording);
    TlMontageSetup *setup = tl_montage_setup_new();
    tl_montage_setup_read(setup, tl_json_get_object(stored->view_state, "montage", NULL));
    g_array_append_vals(review->bad, setup->bad->data, setup->bad->len);
    tl_montage_setup_free(setup);
    return true;
}

bool tl_cli_review_open(TlCliReview *review, const TlCli *cli, GError **error)
{
    const TlRecording *recording = review->recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    if (recording == NULL)
        return false;
    review->bad = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_auto(GStrv) labels = tl_annotation_parse_channels(
        review->bad_labels != NULL ? review->bad_labels : "", recording, error);
    if (labels == NULL)
        return false;
    for (int64_t i = 0; i < (int64_t)recording->n_channels; i++)
        if (g_strv_contains((const char *const *)labels, recording->channels[i].label))
            g_array_append_val(review->bad, i);
    return review->database == NULL || open_session(review, error);
}

void tl_cli_review_clear(TlCliReview *review)
{
    g_free(review->database);
    g_free(review->bad_labels);
    g_free(review->remove);
    g_free(review->dump);
    tl_recording_unref(review->recording);
    tl_store_free(review->store);
    g_clear_pointer(&review->session, tl_session_unref);
    g_clear_pointer(&review->marks, g_array_unref);
    g_clear_pointer(&review->exclusions, g_array_unref);
    g_clear_pointer(&review->bad, g_array_unref);
}

const char *tl_cli_review_state(const TlCliReview *review, TlStateKind kind)
{
    return review->session != NULL ? review->session->remarks->states[kind] : NULL;
}

static bool parse_removal(const char *text, TlDecomposition *decomposition, GError **error)
{
    g_auto(GStrv) words = tl_cli_split_list(text);
    decomposition->removed = 0;
    for (char **word = words; *word != NULL; word++) {
        uint64_t component = 0;
        if (g_str_equal(*word, "none"))
            continue;
        if (g_str_equal(*word, "suggested"))
            decomposition->removed |= tl_decomposition_suggested(decomposition);
        else if (tl_cli_parse_integer("--remove", *word, 0, decomposition->n_components - 1,
                                      &component, error))
            decomposition->removed |= TL_COMPONENT_BIT(component);
        else
            return false;
    }
    return true;
}

TlDecomposition *tl_cli_review_decompose(const TlCliReview *review, bool refit,
                                         const TlComponentsOptions *options, GError **error)
{
    const char *state = tl_cli_review_state(review, TL_STATE_COMPONENTS);
    TlComponentsOptions chosen = options != NULL ? *options : (TlComponentsOptions){0};
    chosen.exclusions = review->exclusions;
    g_autoptr(TlDecomposition) decomposition =
        state != NULL && !refit ? tl_decomposition_parse(state, review->recording, error)
                                : tl_decomposition_fit(review->recording, review->bad, &chosen,
                                                       tl_cli_progress_on_terminal(), error);
    if (decomposition == NULL ||
        (review->remove != NULL && !parse_removal(review->remove, decomposition, error)))
        return NULL;
    return g_steal_pointer(&decomposition);
}

bool tl_cli_review_save(TlCliReview *review, const TlDecomposition *decomposition,
                        const TlEpochSettings *settings, JsonObject *json, GError **error)
{
    JsonArray *removed = tl_json_add_array(json, "removed");
    for (size_t k = 0; decomposition != NULL && k < decomposition->n_components; k++)
        if (decomposition->removed & TL_COMPONENT_BIT(k))
            json_array_add_int_element(removed, (int64_t)k);
    if (review->session == NULL)
        return true;
    json_object_set_int_member(json, "session", review->session->id);
    g_autoptr(TlRemarks) remarks = tl_remarks_copy(review->session->remarks);
    if (decomposition != NULL) {
        g_autofree char *text = tl_decomposition_to_text(decomposition, decomposition->removed);
        tl_remarks_set_state(remarks, TL_STATE_COMPONENTS, text);
    }
    if (settings != NULL) {
        g_autofree char *text = tl_epoch_settings_to_text(settings);
        tl_remarks_set_state(remarks, TL_STATE_EPOCHS, text);
    }
    return tl_store_save_remarks(review->store, review->session, remarks, error);
}

bool tl_cli_review_dump(const TlCliReview *review, const char *name, TlShape shape,
                        const double *values, GError **error)
{
    g_autofree char *path = tl_cli_dump_path(review->dump, name, error);
    g_autofree float *narrow = g_new(float, tl_shape_size(&shape));
    for (size_t i = 0; i < tl_shape_size(&shape); i++)
        narrow[i] = (float)values[i];
    return path != NULL && tl_npy_write(path, &shape, narrow, error);
}
