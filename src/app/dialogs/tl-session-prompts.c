/* Message dialogs to rename, delete and find a session, and to reach its files. Their texts are
 * never markup. */
#include "tl-session-prompts.h"

#include "tl-file.h"
#include "tl-portal.h"
#include "tl-ticks.h"
#include "tl-widgets.h"

#define MAX_ANNOTATIONS_SHOWN 200
#define LONE_FILE_KEY "tl-lone-file"

typedef struct {
    TlLibrary *library;
    int64_t session_id;
} Target;

AdwMessageDialog *tl_prompt_new(GtkWidget *parent, const char *heading, const char *body)
{
    AdwMessageDialog *dialog = tl_message_dialog_new(parent, heading, body);
    adw_message_dialog_add_response(dialog, "cancel", _("_Cancel"));
    adw_message_dialog_set_close_response(dialog, "cancel");
    adw_message_dialog_set_default_response(dialog, "cancel");
    return dialog;
}

void tl_prompt_add_confirmation(AdwMessageDialog *dialog, const char *label)
{
    adw_message_dialog_add_response(dialog, "confirm", label);
    adw_message_dialog_set_response_appearance(dialog, "confirm", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "confirm");
}

GtkWidget *tl_prompt_entry_new(const char *text, const char *purpose)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text != NULL ? text : "",
                                    "placeholder-text", purpose, "activates-default", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, purpose,
                                   -1);
    return entry;
}

static void free_target(void *data, GClosure *closure)
{
    g_autofree Target *target = data;
    g_object_unref(target->library);
}

static void present(AdwMessageDialog *dialog, GCallback confirmed, TlLibrary *library,
                    const TlSession *session)
{
    const Target target = {g_object_ref(library), session->id};
    g_signal_connect_data(dialog, "response::confirm", confirmed, g_memdup2(&target, sizeof target),
                          free_target, 0);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_name_changed(GtkEditable *entry, AdwMessageDialog *dialog)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(entry)));
    adw_message_dialog_set_response_enabled(dialog, "confirm", *name != '\0');
}

static void on_rename(AdwMessageDialog *dialog, const char *response, const Target *target)
{
    GtkEditable *entry = GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog));
    tl_library_rename(target->library, target->session_id, gtk_editable_get_text(entry));
}

void tl_prompt_rename(GtkWidget *parent, TlLibrary *library, const TlSession *session)
{
    AdwMessageDialog *dialog =
        tl_prompt_new(parent, _("Rename Session"), _("The recording’s file keeps its name."));
    GtkWidget *entry = tl_prompt_entry_new(session->name, _("Name"));
    adw_message_dialog_set_extra_child(dialog, entry);
    tl_prompt_add_confirmation(dialog, _("_Rename"));
    g_signal_connect_object(entry, "changed", G_CALLBACK(on_name_changed), dialog, 0);
    present(dialog, G_CALLBACK(on_rename), library, session);
    gtk_widget_grab_focus(entry);
}

static void on_delete(AdwMessageDialog *dialog, const char *response, const Target *target)
{
    tl_library_delete(target->library, target->session_id);
}

void tl_prompt_delete(GtkWidget *parent, TlLibrary *library, const TlSession *session)
{
    g_autofree char *body =
        g_strdup_printf(_("The results, annotations and notes of “%s” will be erased for "
                          "good. The recording’s file is not touched."),
                        session->name);
    AdwMessageDialog *dialog = tl_prompt_new(parent, _("Delete Session?"), body);
    adw_message_dialog_add_response(dialog, "confirm", _("_Delete"));
    adw_message_dialog_set_response_appearance(dialog, "confirm", ADW_RESPONSE_DESTRUCTIVE);
    present(dialog, G_CALLBACK(on_delete), library, session);
}

static GtkWidget *new_notes_view(const char *notes)
{
    GtkWidget *text = tl_paragraph_new(notes, NULL);
    g_object_set(text, "selectable", TRUE, "focusable", FALSE, "margin-start", 12, "margin-end", 12,
                 "margin-top", 6, "margin-bottom", 10, NULL);
    GtkWidget *scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", text, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, "min-content-height", 100, NULL);
    return g_object_new(GTK_TYPE_FRAME, "label", _("Notes"), "child", scroller, NULL);
}

static char *join_remarks(const TlRemarks *remarks)
{
    GString *all = g_string_new(NULL);
    for (size_t kind = 0; kind < TL_N_TEXTS; kind++)
        if (*remarks->texts[kind] != '\0')
            g_string_append_printf(all, "%s\n\n", remarks->texts[kind]);
    for (guint i = 0; i < MIN(remarks->annotations->len, MAX_ANNOTATIONS_SHOWN); i++) {
        const TlAnnotation *annotation = remarks->annotations->pdata[i];
        g_autofree char *time = tl_format_time(annotation->onset_s, 0.1);
        g_autofree char *title = tl_annotation_title(annotation);
        g_string_append_printf(all, "%s  %s\n", time, title);
    }
    return g_strchomp(g_string_free(all, FALSE));
}

static char *describe_loss(const TlSession *session)
{
    /* The portal's path would tell the user nothing. */
    const bool granted = tl_portal_holds(session->path);
    g_autofree char *path = granted ? g_filename_display_basename(session->path)
                                    : g_filename_display_name(session->path);
    if (session->file_state != TL_FILE_MISSING)
        return g_strdup_printf(_("%s has been written since this session. If its content is "
                                 "different, it opens as a new session, and these results stay "
                                 "with the original."),
                               path);
    return g_strdup_printf(granted ? _("%s has moved, or the sandbox’s access to it has ended. "
                                       "Choose it again, and the session will follow it.")
                                   : _("The recording is no longer at %s. Show where it is now, "
                                       "and the session will follow it."),
                           path);
}

AdwMessageDialog *tl_prompt_lost_file(GtkWidget *parent, const TlSession *session)
{
    const bool missing = session->file_state == TL_FILE_MISSING;
    g_autofree char *body = describe_loss(session);
    AdwMessageDialog *dialog =
        tl_prompt_new(parent, missing ? _("Recording Not Found") : _("Recording Modified"), body);
    adw_message_dialog_add_response(dialog, "locate",
                                    missing ? _("_Locate…") : _("_Locate Original…"));
    if (!missing)
        adw_message_dialog_add_response(dialog, "open", _("_Open"));
    adw_message_dialog_set_default_response(dialog, missing ? "locate" : "open");
    g_autofree char *remarks = join_remarks(session->remarks);
    if (*remarks != '\0')
        adw_message_dialog_set_extra_child(dialog, new_notes_view(remarks));
    gtk_window_present(GTK_WINDOW(dialog));
    return dialog;
}

typedef struct {
    char *path;
    TlFileChosen chosen;
} LoneFile;

static void free_lone_file(void *data)
{
    g_autofree LoneFile *lone = data;
    g_free(lone->path);
}

static void ask_for_folder(void *owner, const char *heading, const char *body);

static void on_folder_chosen(void *owner, const char *folder)
{
    const LoneFile *lone = g_object_get_data(owner, LONE_FILE_KEY);
    g_autofree char *name = g_path_get_basename(lone->path);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    /* Another patient's folder may well hold a file of the same name. */
    if (tl_path_is_same_file(path, lone->path)) {
        lone->chosen(owner, path);
        return;
    }
    g_autofree char *file_shown = g_filename_display_name(name);
    g_autofree char *folder_shown = g_filename_display_basename(folder);
    g_autofree char *body =
        g_strdup_printf(_("The “%s” that you chose is not in “%s”."), file_shown, folder_shown);
    ask_for_folder(owner, _("Not That Folder"), body);
}

static void choose_folder(void *owner)
{
    tl_choose_folder(owner, _("Choose the Folder That Holds the File"), on_folder_chosen);
}

static void ask_for_folder(void *owner, const char *heading, const char *body)
{
    AdwMessageDialog *dialog = tl_prompt_new(owner, heading, body);
    tl_prompt_add_confirmation(dialog, _("Choose _Folder…"));
    g_signal_connect_object(dialog, "response::confirm", G_CALLBACK(choose_folder), owner,
                            G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}

void tl_prompt_for_folder(void *owner, const char *path, TlFileChosen chosen)
{
    if (!tl_portal_is_lone(path)) {
        chosen(owner, path);
        return;
    }
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *body = g_strdup_printf(
        _("“%s” is read together with other files in its folder. Tracelight runs in a sandbox and "
          "sees only what you choose, so choose that folder too."),
        name);
    const LoneFile lone = {g_strdup(path), chosen};
    g_object_set_data_full(owner, LONE_FILE_KEY, g_memdup2(&lone, sizeof lone), free_lone_file);
    ask_for_folder(owner, _("Allow Access to the Folder"), body);
}
