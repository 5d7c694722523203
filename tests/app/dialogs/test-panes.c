/* The library pane and the notes pane, over a real database. */
#include "tl-drive.h"
#include "tl-faults.h"
#include "tl-library-pane.h"
#include "tl-notes-pane.h"
#include "tl-session-file.h"
#include "tl-session-text.h"

#include <glib/gstdio.h>

static GtkWidget *show_library(GtkWindow *window, TlLibrary *library, char **opened)
{
    GtkWidget *pane = tl_library_pane_new(library);
    g_signal_connect_swapped(pane, "open", G_CALLBACK(tl_drive_keep_text), opened);
    gtk_window_set_child(window, pane);
    return pane;
}

static void close_pane(GtkWindow *window, TlLibrary *library)
{
    gtk_window_set_focus(window, NULL);
    gtk_window_set_child(window, NULL);
    tl_sample_close_library(library);
}

static TlSession *add_session(const char *name, uint64_t seed, float logit, const char *notes)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording(name, seed);
    g_autoptr(TlModel) model = tl_sample_model("R&D <model>", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_fixed_analysis(recording, model, logit, 6);
    TlSession *session = tl_sample_attach(store, recording);
    tl_sample_save(store, session, analysis);
    tl_sample_set_notes(store, session, notes);
    return session;
}

static void activate_first(GtkWidget *pane)
{
    gtk_widget_activate_action(tl_drive_find(pane, "list"), "list.activate-item", "u", 0);
}

static void test_follows_the_library(GtkWindow *window)
{
    TlLibrary *library = tl_library_new(NULL);
    g_autofree char *opened = NULL;
    GtkWidget *pane = show_library(window, library, &opened);
    tl_drive_wait_text(pane, "No Sessions Yet");
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    TlReview *review = tl_sample_review(library, recording);
    tl_drive_wait_text(pane, "Not analyzed");
    g_assert_true(tl_drive_shows(pane, "3 ch · 0:06"));
    g_assert_null(tl_drive_find(pane, "current"));
    tl_library_pane_set_current(TL_LIBRARY_PANE(pane), tl_review_get_session(review)->id);
    tl_run_until(tl_drive_find(pane, "current") != NULL);

    g_autoptr(TlModel) model = tl_sample_model("R&D <model>", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_fixed_analysis(recording, model, 2, 4);
    tl_review_save_analysis(review, analysis);
    g_object_unref(review);
    tl_drive_wait_text(pane, "B-like pattern · 0.88");
    g_assert_true(tl_drive_shows(pane, "R&D <model>") && tl_drive_shows(pane, "Only 4 of 6") &&
                  tl_drive_shows(pane, "has limits"));
    activate_first(pane);
    g_assert_cmpstr(opened, ==, recording->path);
    close_pane(window, library);
}

static void test_search(GtkWindow *window)
{
    tl_session_unref(add_session("first.edf", 1, 2, "Seen by Dr Müller"));
    tl_session_unref(add_session("second.edf", 2, 0, ""));
    TlLibrary *library = tl_library_new(NULL);
    g_autofree char *opened = NULL;
    GtkWidget *pane = show_library(window, library, &opened);
    tl_drive_type(pane, "search", "MULLER seen");
    tl_drive_wait_text(pane, "first.edf");
    g_assert_false(tl_drive_shows(pane, "second.edf"));
    activate_first(pane);
    g_assert_true(g_str_has_suffix(opened, "first.edf"));
    tl_drive_type(pane, "search", "inconclusive");
    tl_drive_wait_text(pane, "second.edf");
    g_assert_false(tl_drive_shows(pane, "first.edf"));
    tl_drive_type(pane, "search", "%");
    tl_drive_wait_text(pane, "No Matches");
    close_pane(window, library);
}

static void test_orders(GtkWindow *window)
{
    static const struct {
        const char *name;
        float logit;
        const char *patient;
        const char *recorded;
    } rows[] = {{"v10.edf", 3, "Zoe", "2024-01-01 09:00:00"},
                {"v2.edf", -3, "ann", "2022-01-01 09:00:00"},
                {"v3.edf", 2, "Zoe", "2023-01-01 09:00:00"}};
    static const char *const expected[] = {[TL_ORDER_PATIENT] = "v2.edf v10.edf v3.edf ",
                                           [TL_ORDER_DATE] = "v10.edf v3.edf v2.edf ",
                                           [TL_ORDER_RESULT] = "v2.edf v10.edf v3.edf ",
                                           [TL_ORDER_NAME] = "v2.edf v3.edf v10.edf "};
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_object_unref);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(TlSession) added = add_session(rows[i].name, i, rows[i].logit, "");
        tl_assert_succeeds(tl_store_set_patient(store, added->id, rows[i].patient, &error));
        g_autoptr(TlSession) session = tl_sample_get(store, added->id);
        g_free(session->recorded);
        session->recorded = g_strdup(rows[i].recorded);
        g_ptr_array_add(texts, tl_session_text_new(session, false));
    }
    for (TlSessionOrder order = TL_ORDER_PATIENT; order <= TL_ORDER_NAME; order++) {
        g_autoptr(GPtrArray) sorted = tl_session_texts_select(texts, "", order);
        g_autoptr(GString) names = g_string_new(NULL);
        for (guint i = 0; i < sorted->len; i++) {
            const TlSessionText *text = sorted->pdata[i];
            g_string_append_printf(names, "%s ", text->session->name);
            g_assert_cmpint(text->heading != NULL, ==, order == TL_ORDER_PATIENT && i < 2);
        }
        g_assert_cmpstr(names->str, ==, expected[order]);
    }
    g_autoptr(GPtrArray) found = tl_session_texts_select(texts, "zoe 2023", TL_ORDER_USED);
    g_assert_cmpuint(found->len, ==, 1);
}

static void test_import_finds_the_recording(GtkWindow *window)
{
    g_autoptr(TlSession) session = add_session("a.edf", 1, 2, "handed on");
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    tl_test_write("sent/a.edf", "", 0);
    tl_assert_succeeds(
        tl_store_export(store, session->id, tl_test_scratch("sent/a.tracelight"), &error));
    g_assert_no_errno(g_rename(session->path, tl_test_scratch("sent/a.edf")));
    TlLibrary *library = tl_library_new(tl_test_scratch("other.db"));
    g_autofree char *opened = NULL;
    GtkWidget *pane = show_library(window, library, &opened);
    tl_drive_press(pane, "Import…");
    tl_drive_choose_file(tl_test_scratch("sent/a.tracelight"));
    tl_run_until(opened != NULL);
    g_assert_cmpstr(opened, ==, tl_test_scratch("sent/a.edf"));
    tl_drive_wait_text(pane, "B-like pattern");
    close_pane(window, library);
}

static GtkWindow *prompt(GtkWidget *pane, const char *action, const TlSession *session)
{
    g_assert_true(gtk_widget_activate_action(tl_drive_find(pane, "menu_button"), action, "x",
                                             (gint64)session->id));
    return tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG);
}

static void test_rename_and_delete(GtkWindow *window)
{
    g_autoptr(TlSession) session = add_session("a.edf", 1, 2, "");
    TlLibrary *library = tl_library_new(NULL);
    GtkWidget *pane = show_library(window, library, NULL);
    tl_drive_wait_text(pane, "a.edf");
    GtkWindow *dialog = prompt(pane, "library.rename", session);
    GtkEditable *name =
        GTK_EDITABLE(adw_message_dialog_get_extra_child(ADW_MESSAGE_DIALOG(dialog)));
    gtk_editable_set_text(name, " ");
    g_assert_false(tl_drive_can_press(dialog, "Rename"));
    gtk_editable_set_text(name, "<b>Visit & 2");
    tl_drive_press(dialog, "Rename");
    tl_drive_wait_text(pane, "<b>Visit & 2");

    tl_drive_press(prompt(pane, "library.delete", session), "Cancel");
    tl_assert_succeeds(tl_library_flush(library, &error));
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    tl_session_unref(tl_sample_get(store, session->id));
    dialog = prompt(pane, "library.delete", session);
    g_assert_true(tl_drive_shows(dialog, "“<b>Visit & 2”"));
    tl_drive_press(dialog, "Delete");
    tl_drive_wait_text(pane, "No Sessions Yet");
    g_assert_null(tl_store_get(store, session->id, NULL));
    close_pane(window, library);
}

static void locate(GtkWidget *pane, const char *path)
{
    activate_first(pane);
    GtkWindow *dialog = tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG);
    g_assert_true(tl_drive_shows(dialog, "the <notes>"));
    tl_drive_press(dialog, "Locate…");
    tl_drive_choose_file(path);
}

static void test_moved_file_is_located(GtkWindow *window)
{
    g_autoptr(TlSession) session = add_session("a.edf", 1, 2, "the <notes>");
    const char *moved = tl_test_scratch("moved.edf");
    g_assert_no_errno(g_rename(session->path, moved));
    const char *wrong = tl_sample_write_edf("wrong.edf", 2);
    TlLibrary *library = tl_library_new(NULL);
    g_autofree char *opened = NULL;
    GtkWidget *pane = show_library(window, library, &opened);
    tl_drive_wait_text(pane, "File moved or deleted");
    locate(pane, wrong);
    tl_drive_wait_text(pane, "its content differs");
    g_assert_null(opened);
    locate(pane, moved);
    tl_run_until(opened != NULL);
    g_assert_cmpstr(opened, ==, moved);
    close_pane(window, library);
}

static void test_unusable_library(GtkWindow *window)
{
    TlLibrary *library = tl_library_new(tl_sample_write_edf("not-a-library", 1));
    tl_drive_wait_text(show_library(window, library, NULL), "not a session database");
    close_pane(window, library);
}

static void test_notes(GtkWindow *window)
{
    g_autoptr(TlSession) session = add_session("a.edf", 1, 2, "earlier");
    g_autoptr(TlRecording) recording = tl_sample_open(session->path, NULL);
    g_autoptr(TlRecording) other = tl_sample_recording("b.edf", 2);
    TlLibrary *library = tl_library_new(NULL);
    TlReview *reviews[] = {tl_sample_review(library, recording), tl_sample_review(library, other)};
    TlNotesPane *pane = TL_NOTES_PANE(tl_notes_pane_new());
    gtk_window_set_child(window, GTK_WIDGET(pane));
    tl_drive_paint(window);
    GtkTextView *view = tl_drive_find(pane, "view");
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    g_assert_false(gtk_widget_is_sensitive(GTK_WIDGET(view)));

    tl_notes_pane_set_review(pane, reviews[0]);
    tl_fault_set(TL_FAULT_DISK_FULL, 0);
    gtk_text_buffer_insert_interactive_at_cursor(buffer, ", later", -1, TRUE);
    g_assert_true(tl_drive_shows(pane, "Saving…"));
    tl_drive_wait_text(pane, "Not saved");
    tl_fault_set(TL_FAULT_NONE, 0);
    tl_assert_succeeds(tl_library_flush(library, &error));
    g_assert_true(tl_drive_shows(pane, "Saved"));

    tl_notes_pane_set_review(pane, reviews[1]);
    g_assert_cmpint(gtk_text_buffer_get_char_count(buffer), ==, 0);
    g_assert_false(gtk_text_buffer_get_can_undo(buffer));
    g_object_unref(reviews[0]);
    g_object_unref(reviews[1]);
    close_pane(window, library);
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlSession) saved = tl_sample_get(store, session->id);
    g_assert_cmpstr(saved->remarks->texts[TL_TEXT_NOTES], ==, "earlier, later");
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/library-pane/follows-the-library", test_follows_the_library},
        {"/library-pane/search", test_search},
        {"/library-pane/orders", test_orders},
        {"/library-pane/import-finds-the-recording", test_import_finds_the_recording},
        {"/library-pane/rename-and-delete", test_rename_and_delete},
        {"/library-pane/moved-file-is-located", test_moved_file_is_located},
        {"/library-pane/unusable-library", test_unusable_library},
        {"/notes-pane/saves", test_notes},
    };
    return tl_drive_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
