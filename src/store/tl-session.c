/* A session as a value: its life, and how its result is put into words. */
#include "tl-session.h"

#include "tl-card.h"

static void clear_session(void *data)
{
    TlSession *session = data;
    g_free(session->name);
    g_free(session->path);
    g_free(session->fingerprint);
    g_clear_pointer(&session->settings, tl_import_settings_free);
    g_free(session->format);
    g_free(session->patient);
    g_free(session->recorded);
    tl_remarks_free(session->remarks);
    g_clear_pointer(&session->view_state, json_object_unref);
    g_clear_pointer(&session->model, tl_model_info_unref);
    g_free(session->damage);
}

TlSession *tl_session_new_unsaved(const TlRecording *recording)
{
    TlSession *session = g_atomic_rc_box_new0(TlSession);
    session->name = g_filename_display_basename(recording->path);
    session->path = g_strdup(recording->path);
    session->settings = tl_import_settings_copy(recording->settings);
    session->patient = g_strdup(recording->patient);
    if (recording->start != NULL)
        session->recorded = g_date_time_format(recording->start, "%F %T");
    session->remarks = tl_remarks_new();
    return session;
}

TlSession *tl_session_copy(const TlSession *session)
{
    TlSession *copy = g_atomic_rc_box_new(TlSession);
    *copy = *session;
    char **const texts[] = {&copy->name,    &copy->path,     &copy->fingerprint, &copy->format,
                            &copy->patient, &copy->recorded, &copy->damage};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = g_strdup(*texts[i]);
    copy->settings = tl_import_settings_copy(session->settings);
    copy->remarks = tl_remarks_copy(session->remarks);
    copy->view_state = session->view_state != NULL ? tl_json_copy(session->view_state) : NULL;
    copy->model = session->model != NULL ? tl_model_info_ref(session->model) : NULL;
    return copy;
}

TlSession *tl_session_ref(TlSession *session)
{
    return g_atomic_rc_box_acquire(session);
}

void tl_session_unref(TlSession *session)
{
    g_atomic_rc_box_release_full(session, clear_session);
}

TlRecording *tl_session_open_recording(const TlSession *session, const char *path,
                                       GCancellable *cancellable, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(path, session->settings, &cause);
    g_autofree char *fingerprint =
        recording != NULL ? tl_recording_fingerprint(recording, cancellable, &cause) : NULL;
    if (g_error_matches(cause, TL_ERROR, TL_ERROR_IO))
        return tl_fail_null(error, TL_ERROR_IO, "%s", cause->message);
    if (g_strcmp0(fingerprint, session->fingerprint) != 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s is not the recording of this session: its content differs."),
                            path);
    return g_steal_pointer(&recording);
}

char *tl_session_result_title(const TlSession *session)
{
    if (session->model == NULL)
        return NULL;
    if (session->result.inconclusive)
        return g_strdup(_("Inconclusive"));
    return tl_model_info_class_title(session->model, session->result.class_index);
}

GStrv tl_session_caveats(const TlSession *session)
{
    g_autoptr(GStrvBuilder) caveats = g_strv_builder_new();
    if (session->file_state == TL_FILE_MISSING)
        g_strv_builder_add(caveats, _("File moved or deleted"));
    if (session->file_state == TL_FILE_MODIFIED)
        g_strv_builder_add(caveats, _("File modified since this session"));
    if (session->model != NULL && session->unfamiliar)
        g_strv_builder_add(caveats, _("Unlike the model’s training data"));
    if (session->model != NULL && session->result.n_done < session->n_segments) {
        g_autofree char *partial = g_strdup_printf(_("Only %zu of %zu segments analyzed"),
                                                   session->result.n_done, session->n_segments);
        g_strv_builder_add(caveats, partial);
    }
    if (session->damage != NULL)
        g_strv_builder_add(caveats, session->damage);
    return g_strv_builder_end(caveats);
}

static void set_time(JsonObject *json, const char *key, int64_t time_us)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(time_us / G_USEC_PER_SEC);
    g_autofree char *text = time != NULL ? g_date_time_format_iso8601(time) : NULL;
    tl_json_set_string(json, key, text);
}

static void describe_result(const TlSession *session, JsonObject *json)
{
    const TlModelInfo *model = session->model;
    tl_json_set_string(json, "model", model->name);
    tl_json_set_string(json, "model_hash", model->hash);
    tl_json_set_strings(json, "classes", (const char *const *)model->classes);
    tl_json_set_string(json, "label", model->classes[session->result.class_index]);
    tl_json_set_numbers(json, "probabilities", session->result.probabilities, model->n_classes);
    json_object_set_boolean_member(json, "inconclusive", session->result.inconclusive);
    json_object_set_int_member(json, "segments_done", (int64_t)session->result.n_done);
    json_object_set_int_member(json, "segments", (int64_t)session->n_segments);
    json_object_set_object_member(json, "evidence", tl_card_evidence_json(model));
}

JsonObject *tl_session_to_json(const TlSession *session)
{
    JsonObject *json = json_object_new();
    json_object_set_int_member(json, "id", session->id);
    tl_json_set_string(json, "name", session->name);
    set_time(json, "created", session->created_us);
    set_time(json, "opened", session->used_us);
    tl_json_set_string(json, "path", session->path);
    tl_json_set_string(json, "fingerprint", session->fingerprint);
    json_object_set_object_member(json, "settings", tl_import_settings_to_json(session->settings));
    tl_json_set_string(json, "format", session->format);
    json_object_set_int_member(json, "channels", (int64_t)session->n_channels);
    tl_json_set_number(json, "duration_s", session->duration_s);
    json_object_set_boolean_member(json, "synthetic", session->synthetic);
    tl_json_set_string(json, "notes", session->remarks->texts[TL_TEXT_NOTES]);
    tl_json_set_string(json, "conclusion", session->remarks->texts[TL_TEXT_CONCLUSION]);
    json_object_set_array_member(json, "annotations",
                                 tl_annotations_to_json(session->remarks->annotations));
    if (session->model != NULL)
        describe_result(session, tl_json_add_object(json, "result"));
    else
        json_object_set_null_member(json, "result");
    g_auto(GStrv) caveats = tl_session_caveats(session);
    tl_json_set_strings(json, "warnings", (const char *const *)caveats);
    return json;
}
