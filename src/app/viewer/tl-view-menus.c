/* Builds the menus, offering only what the recording allows. */
#include "tl-view-menus.h"

#include "tl-prompts.h"
#include "tl-ticks.h"
#include "tl-view-actions.h"

#include <math.h>

#define MAX_LISTED_HIDDEN 40

static GMenu *add_part(GMenu *menu, const char *title, bool apart)
{
    g_autoptr(GMenu) part = g_menu_new();
    (apart ? g_menu_append_submenu : g_menu_append_section)(menu, title, G_MENU_MODEL(part));
    return part;
}

/* Takes over `label`. */
static void add_amount(GMenu *menu, char *label, const char *action, double amount)
{
    g_autofree char *text = label;
    tl_menu_add_plain(menu, text, action, g_variant_new_double(amount));
}

GMenuModel *tl_view_menu_montages(TlDocument *document, TlPreferences *preferences)
{
    TlSelection *selection = tl_document_get_selection(document);
    const TlRecording *recording = tl_document_get_recording(document);
    const TlMontageSetup *setup = tl_selection_get_setup(selection);
    GMenu *menu = g_menu_new();
    GMenu *part = add_part(menu, NULL, false);
    /* An item whose action does not exist is shown, but cannot be chosen. */
    for (TlMontageKind kind = 0; kind < TL_MONTAGE_SAVED; kind++)
        tl_menu_add_choice(part, tl_montage_kind_title(kind),
                           tl_montage_fits(recording, setup, kind, NULL) ? "view.montage"
                                                                         : "view.unfit",
                           tl_montage_kind_name(kind));
    g_autoptr(GPtrArray) montages = tl_preferences_list_montages(preferences);
    part = add_part(menu, NULL, false);
    for (guint i = 0; i < montages->len; i++) {
        const TlSavedMontage *saved = montages->pdata[i];
        g_autofree char *target = g_strconcat(TL_SAVED_TARGET, saved->name, NULL);
        tl_menu_add_choice(part, saved->name,
                           tl_montage_fits(recording, setup, TL_MONTAGE_SAVED, saved)
                               ? "view.montage"
                               : "view.unfit",
                           target);
    }
    g_menu_append(part, _("_New Montage…"), "view.new-montage");
    g_menu_append(part, _("_Edit Montage…"), "view.edit-montage");

    const GArray *hidden = tl_selection_get_montage(selection)->hidden;
    part = add_part(menu, NULL, false);
    GMenu *list = hidden->len > 0 ? add_part(part, _("_Show a Hidden Trace"), true) : NULL;
    for (guint i = 0; i < MIN(hidden->len, MAX_LISTED_HIDDEN); i++)
        tl_menu_add_plain(list, g_array_index(hidden, TlTrace, i).label, "view.show",
                          g_variant_new_int64(g_array_index(hidden, TlTrace, i).key));
    g_menu_append(part, _("Show _All Traces, in Order"), "view.reset-traces");
    return G_MENU_MODEL(menu);
}

static char *filter_title(double frequency_hz)
{
    return frequency_hz > 0 ? g_strdup_printf(_("%g Hz"), frequency_hz) : g_strdup(_("Off"));
}

GMenuModel *tl_view_menu_filters(TlDocument *document, TlPreferences *preferences)
{
    const TlDisplayFilters *now =
        &tl_selection_get_display(tl_document_get_selection(document))->filters;
    const struct {
        const char *title;
        const char *action;
        double now_hz;
        double choices_hz[10]; /* they end at the second 0 */
    } filters[] = {
        {_("_High-Pass"),
         "view.high-pass",
         now->high_pass_hz,
         {0, 0.05, 0.1, 0.3, 0.5, 1, 2, 5, 10}},
        {_("_Low-Pass"), "view.low-pass", now->low_pass_hz, {0, 15, 30, 35, 40, 50, 70, 100, 150}},
        {_("_Notch"), "view.notch", now->notch_hz, {0, 50, 60}},
    };
    GMenu *menu = g_menu_new();
    GMenu *all = add_part(menu, _("For display only"), false);
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++) {
        g_autofree char *state = filter_title(filters[i].now_hz);
        g_autofree char *title = g_strdup_printf(_("%s: %s"), filters[i].title, state);
        GMenu *list = add_part(all, title, true);
        for (size_t k = 0; k == 0 || filters[i].choices_hz[k] > 0; k++)
            add_amount(list, filter_title(filters[i].choices_hz[k]), filters[i].action,
                       filters[i].choices_hz[k]);
    }
    g_menu_append(add_part(menu, NULL, false), _("Keep Filters and Scales as _Default"),
                  "view.keep-as-default");
    return G_MENU_MODEL(menu);
}

GMenuModel *tl_view_menu_sensitivities(TlDocument *document, TlPreferences *preferences)
{
    static const struct {
        const char *title;
        double least;
        double most;
    } kinds[TL_N_CHANNEL_KINDS] = {
        [TL_CHANNEL_EEG] = {N_("EEG channels"), 2, 100},
        [TL_CHANNEL_ECG] = {N_("ECG channels"), 20, 500},
        [TL_CHANNEL_TRIGGER] = {N_("Trigger channels"), 100, 2000},
        [TL_CHANNEL_OTHER] = {N_("Other channels"), 10, 1000},
    };
    const TlScene scene = tl_document_get_scene(document, 0);
    const TlChannel *channel = &scene.recording->channels[scene.focus.channel];
    const bool in_volts = channel->microvolts_per_unit > 0;
    const bool settable = in_volts && scene.display.px_per_mm > 0;
    const char *reason =
        in_volts ? _("Long pages are scaled to fit") : _("Not calibrated in volts");
    GMenu *menu = g_menu_new();
    GMenu *part = add_part(menu, settable ? _(kinds[channel->kind].title) : reason, false);
    add_amount(part, g_strdup(_("Automatic")), "view.sensitivity", 0);
    for (size_t i = 0; settable && i < TL_N_SENSITIVITIES; i++) {
        const double amount = tl_sensitivities_uv_per_mm[i];
        if (amount >= kinds[channel->kind].least && amount <= kinds[channel->kind].most)
            add_amount(part, g_strdup_printf(_("%g µV/mm"), amount), "view.sensitivity", amount);
    }
    part = add_part(menu, NULL, false);
    g_menu_append(part, _("_Larger (+)"), "go.gain(1.0)");
    g_menu_append(part, _("_Smaller (−)"), "go.gain(-1.0)");
    g_menu_append(part, _("EEG _Negative Up"), "view.negative-up");
    return G_MENU_MODEL(menu);
}

char *tl_page_length_title(double page_s)
{
    if (page_s < 60)
        return g_strdup_printf(_("%.3g s"), page_s);
    if (fmod(page_s, 3600) == 0)
        return g_strdup_printf(_("%g h"), page_s / 3600);
    if (page_s < 3600 && fmod(page_s, 60) == 0)
        return g_strdup_printf(_("%g min"), page_s / 60);
    return tl_format_time(page_s, 1);
}

GMenuModel *tl_view_menu_speeds(TlDocument *document, TlPreferences *preferences)
{
    static const double speeds_mm_per_s[] = {7.5, 10, 15, 25, 30, 50, 60, 120};
    const double duration_s = tl_document_get_recording(document)->duration_s;
    GMenu *menu = g_menu_new();
    GMenu *part = add_part(menu, NULL, false);
    for (size_t i = 0; i < G_N_ELEMENTS(speeds_mm_per_s); i++)
        add_amount(part, g_strdup_printf(_("%g mm/s"), speeds_mm_per_s[i]), "view.speed",
                   speeds_mm_per_s[i]);
    part = add_part(menu, NULL, false);
    GMenu *lengths = add_part(part, _("_Page Length"), true);
    for (size_t i = 0; i < TL_N_PAGE_LENGTHS && tl_page_lengths_s[i] <= MAX(duration_s, 10); i++)
        add_amount(lengths, tl_page_length_title(tl_page_lengths_s[i]), "view.page",
                   tl_page_lengths_s[i]);
    add_amount(part, g_strdup(_("Whole Recording")), "view.page", duration_s);
    part = add_part(menu, NULL, false);
    g_menu_append(part, _("_Go to Time…"), "view.go-to-time");
    g_menu_append(part, _("Show _Clock Time"), "view.clock-time");
    g_menu_append(part, _("Calibrate the _Screen…"), "view.calibrate");
    return G_MENU_MODEL(menu);
}

GMenuModel *tl_view_menu_trace(TlDocument *document)
{
    TlSelection *selection = tl_document_get_selection(document);
    const TlRecording *recording = tl_document_get_recording(document);
    const int64_t row = tl_selection_get_row(selection);
    GMenu *menu = g_menu_new();
    GMenu *part = add_part(menu, NULL, false);
    g_menu_append(part, _("_Annotate…"), "marks.add");
    g_menu_append(part, _("Mark as Arte_fact"), "marks.artefact");
    g_menu_append(part, _("_Spectrum…"), "view.spectrum");
    if (row < 0)
        return G_MENU_MODEL(menu);
    const TlTrace trace = tl_montage_trace(tl_selection_get_montage(selection), recording, row);
    const int32_t electrodes[] = {trace.channel, trace.reference};
    part = add_part(menu, NULL, false);
    for (size_t i = 0; i < G_N_ELEMENTS(electrodes) && electrodes[i] >= 0; i++) {
        const bool bad = tl_keys_find(tl_selection_get_setup(selection)->bad, electrodes[i]) >= 0;
        g_autofree char *label = g_strdup_printf(bad ? _("Mark %s as Good") : _("Mark %s as Bad"),
                                                 recording->channels[electrodes[i]].label);
        tl_menu_add_plain(part, label, "view.bad", g_variant_new_int32(electrodes[i]));
    }
    g_menu_append(part, _("_Hide Trace"), "view.hide");
    g_menu_append(part, _("Move _Up"), "view.move(-1)");
    g_menu_append(part, _("Move _Down"), "view.move(1)");
    g_menu_append(part, _("Show All Traces, in _Order"), "view.reset-traces");
    return G_MENU_MODEL(menu);
}
