/* The searchable list of sessions, and the finding of a recording that has moved. */
#include "tl-library-pane.h"

#include "tl-errand.h"
#include "tl-portal.h"
#include "tl-session-prompts.h"
#include "tl-session-row.h"
#include "tl-session-text.h"
#include "tl-session-transfer.h"
#include "tl-widgets.h"

struct _TlLibraryPane {
    AdwBin parent_instance;
    GtkEditable *search;
    GtkDropDown *order;
    TlNotice *notice;
    GtkStack *pages;
    GtkListView *list;

    TlLibrary *library;
    GPtrArray *texts; /* of every session; NULL until they are listed */
    GListStore *shown;
    int64_t current_id;
    GCancellable *listing;
    bool unlisted;
    TlSession *lost;     /* the session whose file is being looked for */
    guint wanted_signal; /* to open it with */
    char *imported_path;
    TlErrand *errand;
};

typedef struct {
    TlSession *session;
    char *path;
    bool guessed; /* not the user's choice, so it is no error if it is wrong */
} Candidate;

static guint open_signal;
static guint open_apart_signal;

G_DEFINE_FINAL_TYPE(TlLibraryPane, tl_library_pane, ADW_TYPE_BIN)

static bool is_shown_at(TlLibraryPane *self, guint position, const TlSessionText *text)
{
    g_autoptr(TlSessionText) shown = g_list_model_get_item(G_LIST_MODEL(self->shown), position);
    return tl_session_text_equal(shown, text);
}

/* Only the rows that differ are replaced, so the list keeps its place while a result fills in. */
static void show_texts(TlLibraryPane *self, const GPtrArray *texts)
{
    guint old_end = g_list_model_get_n_items(G_LIST_MODEL(self->shown));
    guint new_end = texts->len;
    guint start = 0;
    while (start < MIN(old_end, new_end) && is_shown_at(self, start, texts->pdata[start]))
        start++;
    while (start < MIN(old_end, new_end) &&
           is_shown_at(self, old_end - 1, texts->pdata[new_end - 1])) {
        old_end--;
        new_end--;
    }
    g_list_store_splice(self->shown, start, old_end - start,
                        new_end > start ? &texts->pdata[start] : NULL, new_end - start);
}

static void apply_search(TlLibraryPane *self)
{
    if (self->texts == NULL)
        return;
    g_autoptr(GPtrArray) matches =
        tl_session_texts_select(self->texts, gtk_editable_get_text(self->search),
                                (TlSessionOrder)gtk_drop_down_get_selected(self->order));
    show_texts(self, matches);
    const char *without_rows = self->texts->len > 0 ? "no-match" : "empty";
    gtk_stack_set_visible_child_name(self->pages, matches->len > 0 ? "list" : without_rows);
}

static void on_listed(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) sessions = tl_library_list_finish(TL_LIBRARY(source), result, &error);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    TlLibraryPane *self = user_data;
    /* A listing that goes well takes back only what a listing said. */
    if (error != NULL || self->unlisted)
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
    self->unlisted = error != NULL;
    if (sessions == NULL)
        return;
    g_clear_pointer(&self->texts, g_ptr_array_unref);
    self->texts = g_ptr_array_new_full(sessions->len, g_object_unref);
    for (guint i = 0; i < sessions->len; i++) {
        TlSession *session = sessions->pdata[i];
        g_ptr_array_add(self->texts, tl_session_text_new(session, session->id == self->current_id));
    }
    apply_search(self);
}

static void stop_listing(TlLibraryPane *self)
{
    g_cancellable_cancel(self->listing);
    g_clear_object(&self->listing);
}

/* A hidden pane waits: it is also refreshed each time it comes into view. */
static void refresh(TlLibraryPane *self)
{
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    stop_listing(self);
    self->listing = g_cancellable_new();
    tl_library_list_async(self->library, self->listing, on_listed, self);
}

static void clear_notice(TlLibraryPane *self)
{
    tl_notice_show(self->notice, TL_NOTICE_HINT, NULL);
}

void tl_library_pane_set_current(TlLibraryPane *self, int64_t session_id)
{
    if (session_id == self->current_id)
        return;
    self->current_id = session_id;
    refresh(self);
}

static void ask_for_file(TlLibraryPane *self);
static void on_located(void *owner, const char *path);

static bool verify_candidate(void *data, const TlProgress *progress, GError **error)
{
    const Candidate *candidate = data;
    g_autoptr(TlRecording) recording = tl_session_open_recording(
        candidate->session, candidate->path, progress->cancellable, error);
    return recording != NULL;
}

static void on_verified(void *owner, void *data, const GError *error)
{
    TlLibraryPane *self = owner;
    const Candidate *candidate = data;
    const bool told = error != NULL && !candidate->guessed && !tl_portal_wants_folder(error);
    tl_notice_show(self->notice, TL_NOTICE_ERROR, told ? error->message : NULL);
    if (error == NULL)
        g_signal_emit(self, self->wanted_signal, 0, candidate->path, candidate->session->settings);
    else if (candidate->guessed)
        ask_for_file(self);
    else if (!told)
        tl_prompt_for_folder(self, candidate->path, on_located);
}

static void free_candidate(void *data)
{
    g_autofree Candidate *candidate = data;
    tl_session_unref(candidate->session);
    g_free(candidate->path);
}

static void try_file(TlLibraryPane *self, const char *path, bool guessed)
{
    static const TlErrandKind kind = {verify_candidate, on_verified, free_candidate};
    const Candidate candidate = {tl_session_ref(self->lost), g_strdup(path), guessed};
    tl_notice_show(self->notice, TL_NOTICE_HINT, _("Comparing the file with the session…"));
    tl_errand_start(&self->errand, &kind, self, g_memdup2(&candidate, sizeof candidate), NULL);
}

static void on_located(void *owner, const char *path)
{
    try_file(owner, path, false);
}

static void on_lost_response(TlLibraryPane *self, const char *response)
{
    if (g_str_equal(response, "locate"))
        tl_choose_file(self, _("Locate the Recording"), NULL, on_located);
    /* Without settings: they come back by themselves if the content is the same, and only then. */
    else if (g_str_equal(response, "open"))
        g_signal_emit(self, self->wanted_signal, 0, self->lost->path, NULL);
}

static void ask_for_file(TlLibraryPane *self)
{
    g_signal_connect_object(tl_prompt_lost_file(GTK_WIDGET(self), self->lost), "response",
                            G_CALLBACK(on_lost_response), self, G_CONNECT_SWAPPED);
}

/* `guess` is where to look before asking if the file is not in its place, or NULL. */
static void open_session(TlLibraryPane *self, const TlSession *session, guint signal,
                         const char *guess)
{
    if (session->file_state == TL_FILE_IN_PLACE) {
        g_signal_emit(self, signal, 0, session->path, session->settings);
        return;
    }
    g_clear_pointer(&self->lost, tl_session_unref);
    self->lost = tl_session_copy(session);
    self->wanted_signal = signal;
    if (guess != NULL)
        try_file(self, guess, true);
    else
        ask_for_file(self);
}

static void on_activated(TlLibraryPane *self, guint position)
{
    g_autoptr(TlSessionText) text = g_list_model_get_item(G_LIST_MODEL(self->shown), position);
    open_session(self, text->session, open_signal, NULL);
}

static void on_imported(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(TlLibraryPane) self = user_data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) sessions = tl_library_import_finish(TL_LIBRARY(library), result, &error);
    if (gtk_widget_get_root(GTK_WIDGET(self)) == NULL)
        return;
    if (sessions == NULL) {
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
        return;
    }
    g_autofree char *text = g_strdup_printf(
        ngettext("%u session imported", "%u sessions imported", sessions->len), sessions->len);
    tl_notice_show(self->notice, TL_NOTICE_GOOD, text);
    if (sessions->len > 1)
        return;
    /* A session is often handed on with its recording beside it. */
    const TlSession *session = sessions->pdata[0];
    g_autofree char *folder = g_path_get_dirname(self->imported_path);
    g_autofree char *name = g_path_get_basename(session->path);
    g_autofree char *beside = g_build_filename(folder, name, NULL);
    open_session(self, session, open_signal, beside);
}

void tl_library_pane_import(TlLibraryPane *self, const char *path)
{
    g_free(self->imported_path);
    self->imported_path = g_strdup(path);
    tl_notice_show(self->notice, TL_NOTICE_HINT, _("Importing…"));
    tl_library_import_async(self->library, path, on_imported, g_object_ref(self));
}

static void on_import_chosen(void *self, const char *path)
{
    tl_library_pane_import(self, path);
}

static void choose_import(GtkWidget *widget, const char *action, GVariant *parameter)
{
    tl_choose_file(widget, _("Import a Session"), NULL, on_import_chosen);
}

static void open_apart(GtkWidget *widget, TlLibrary *library, const TlSession *session)
{
    open_session(TL_LIBRARY_PANE(widget), session, open_apart_signal, NULL);
}

static const struct {
    const char *name;
    void (*act)(GtkWidget *widget, TlLibrary *library, const TlSession *session);
} row_actions[] = {
    {"library.open-apart", open_apart},     {"library.rename", tl_prompt_rename},
    {"library.patient", tl_prompt_patient}, {"library.export", tl_prompt_export_session},
    {"library.delete", tl_prompt_delete},
};

static void act_on_session(GtkWidget *widget, const char *action, GVariant *id)
{
    TlLibraryPane *self = TL_LIBRARY_PANE(widget);
    for (guint i = 0; self->texts != NULL && i < self->texts->len; i++) {
        const TlSession *session = ((TlSessionText *)self->texts->pdata[i])->session;
        for (size_t k = 0; k < G_N_ELEMENTS(row_actions); k++)
            if (session->id == g_variant_get_int64(id) && g_str_equal(action, row_actions[k].name))
                row_actions[k].act(widget, self->library, session);
    }
}

static void tl_library_pane_dispose(GObject *object)
{
    TlLibraryPane *self = TL_LIBRARY_PANE(object);
    tl_errand_abandon(&self->errand);
    stop_listing(self);
    g_clear_pointer(&self->texts, g_ptr_array_unref);
    g_clear_pointer(&self->lost, tl_session_unref);
    g_clear_pointer(&self->imported_path, g_free);
    g_clear_object(&self->shown);
    g_clear_object(&self->library);
    G_OBJECT_CLASS(tl_library_pane_parent_class)->dispose(object);
}

static void tl_library_pane_class_init(TlLibraryPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_library_pane_dispose;
    open_signal = tl_signal_new(klass, "open", G_TYPE_STRING, G_TYPE_POINTER);
    open_apart_signal = tl_signal_new(klass, "open-apart", G_TYPE_STRING, G_TYPE_POINTER);
    tl_class_use_template(klass, "library-pane");
    gtk_widget_class_bind_template_child(widget_class, TlLibraryPane, search);
    gtk_widget_class_bind_template_child(widget_class, TlLibraryPane, order);
    gtk_widget_class_bind_template_child(widget_class, TlLibraryPane, notice);
    gtk_widget_class_bind_template_child(widget_class, TlLibraryPane, pages);
    gtk_widget_class_bind_template_child(widget_class, TlLibraryPane, list);
    gtk_widget_class_bind_template_callback(widget_class, apply_search);
    gtk_widget_class_bind_template_callback(widget_class, on_activated);
    gtk_widget_class_install_action(widget_class, "library.import", NULL, choose_import);
    for (size_t i = 0; i < G_N_ELEMENTS(row_actions); i++)
        gtk_widget_class_install_action(widget_class, row_actions[i].name, "x", act_on_session);
}

static void tl_library_pane_init(TlLibraryPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->shown = g_list_store_new(TL_TYPE_SESSION_TEXT);
    g_autoptr(GtkListItemFactory) factory = tl_session_row_factory_new();
    g_autoptr(GtkSelectionModel) rows =
        GTK_SELECTION_MODEL(gtk_no_selection_new(g_object_ref(G_LIST_MODEL(self->shown))));
    gtk_list_view_set_factory(self->list, factory);
    gtk_list_view_set_model(self->list, rows);
}

GtkWidget *tl_library_pane_new(TlLibrary *library)
{
    TlLibraryPane *self = g_object_new(TL_TYPE_LIBRARY_PANE, NULL);
    self->library = g_object_ref(library);
    g_signal_connect_object(library, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect(self, "unmap", G_CALLBACK(clear_notice), NULL);
    g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
    return GTK_WIDGET(self);
}
