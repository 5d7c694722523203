/* Completes the channels that a reader has described. */
#include "tl-channels.h"

#include "tl-electrodes.h"
#include "tl-reader.h"

#include <math.h>

#define NAMES_IN_A_WARNING 4

double tl_unit_microvolts(const char *unit)
{
    /* Case is ignored: "MV" and "UV" come from programs that write capitals, not from megavolts.
     * "\u0192\u00CA" is Shift JIS for mu, and "\u00E6" is DOS's, both as Windows-1252 shows them.
     */
    static const struct {
        const char *spellings;
        double microvolts;
    } units[] = {
        {"uV|\u00B5V|\u03BCV|\u039CV|\u0192\u00CAV|\u00C2\u00B5V|\u00E6V|microV|microvolt|"
         "microvolts|uVolt|uVolts|\u00B5Volt|\u00B5Volts|muV|\u043C\u043A\u0412",
         1},
        {"mV|milliV|millivolt|millivolts|mVolt|mVolts|\u043C\u0412", 1e3},
        {"V|volt|volts", 1e6},
        {"nV|nanovolt|nanovolts", 1e-3},
        {"pV", 1e-6},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
        if (tl_text_is_one_of(unit, units[i].spellings))
            return units[i].microvolts;
    return 0;
}

bool tl_unit_is_known(const char *unit)
{
    return tl_unit_microvolts(unit) > 0 ||
           tl_text_is_one_of(unit, "a.u.|au|aru|nu|counts|boolean|%|bpm|hz|s|ms|c|°c|degc|deg c|k|"
                                   "mmhg|cmh2o|mbar|kpa|l|ml|l/s|l/sec|l/min|ohm|kohm|us|µs|"
                                   "microsiemens|micromho|g|mg|m/s2|mm/s^2|deg|db");
}

static TlChannelKind guess_kind(const TlChannel *channel)
{
    if (tl_electrode_name(channel->label) != NULL)
        return TL_CHANNEL_EEG;
    if (tl_text_matches(channel->label, "^(status|sti ?\\d+|stim|markers?|event marker)$|trig"))
        return TL_CHANNEL_TRIGGER;
    if (tl_text_matches(channel->label,
                        "E[CK]G|^(lead ?)?(ML)?(I{1,3}|aV[RLF]|V[1-9XYZ]?|MCL\\d?)$"))
        return TL_CHANNEL_ECG;
    if (tl_text_matches(channel->label,
                        "E[OM]G|EDA|GSR|resp|aux|pleth|chin|leg|^(EXG\\d|EXT$|POL|DC)"))
        return TL_CHANNEL_OTHER;
    g_autofree char *first = g_strndup(channel->label, strcspn(channel->label, "-:"));
    const bool eeg = tl_text_matches(channel->label, "EEG|^EXG Channel") ||
                     tl_electrode_name(first) != NULL ||
                     (channel->microvolts_per_unit > 0 && channel->microvolts_per_unit <= 1);
    return eeg ? TL_CHANNEL_EEG : TL_CHANNEL_OTHER;
}

static bool is_blank(const char *text)
{
    return text == NULL || *text == '\0';
}

static void replace_text(char **text, const char *given)
{
    g_free(*text);
    *text = tl_text_trim(g_utf8_make_valid(given, -1));
}

/* "ch1", "EXG Channel 0" and the like say no more than a channel's position does. */
static bool only_counts(const char *label)
{
    return is_blank(label) ||
           tl_text_matches(label,
                           "^(EXG |EEG )?(ch|chan|channel|col|column|eeg|signal)?[ _#.-]*\\d+$");
}

static bool apply_labels(TlRecording *recording, GError **error)
{
    char **given = recording->settings->labels;
    const size_t n_given = given != NULL ? g_strv_length(given) : 0;
    bool blank = true;
    bool counted = true;
    bool agree = n_given == recording->n_channels;
    for (size_t i = 0; i < recording->n_channels; i++) {
        const char *label = recording->channels[i].label;
        blank &= is_blank(label);
        counted &= only_counts(label);
        agree = agree && label != NULL && tl_labels_match(label, given[i]);
    }
    if (n_given == 0) {
        recording->missing |= blank ? TL_MISSING_LABELS : 0;
    } else if (!counted) {
        if (!agree)
            tl_reader_warn(recording,
                           _("The labels given were ignored: the file names its channels."));
    } else if (n_given == recording->n_channels) {
        for (size_t i = 0; i < n_given; i++)
            replace_text(&recording->channels[i].label, given[i]);
    } else if (recording->missing & TL_MISSING_VARIABLE) {
        recording->missing |= TL_MISSING_LABELS;
    } else {
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: has %zu channels, but %zu labels were given"), recording->path,
                       recording->n_channels, n_given);
    }
    return true;
}

static void apply_unit(TlRecording *recording)
{
    const char *given = recording->settings->unit;
    bool blank = true;
    bool agree = true;
    for (size_t i = 0; i < recording->n_channels; i++) {
        const char *unit = recording->channels[i].unit;
        blank &= is_blank(unit);
        if (!is_blank(unit) && !is_blank(given) && !g_str_equal(unit, given))
            agree &= tl_unit_microvolts(unit) > 0 &&
                     tl_unit_microvolts(unit) == tl_unit_microvolts(given);
    }
    if (given == NULL)
        recording->missing |= blank ? TL_MISSING_UNIT : 0;
    else if (!agree)
        tl_reader_warn(recording, _("The unit given, %s, was ignored: the file states its units."),
                       given);
    for (size_t i = 0; i < recording->n_channels; i++)
        if (is_blank(recording->channels[i].unit))
            replace_text(&recording->channels[i].unit, given != NULL && agree ? given : "");
}

static bool apply_rate(TlRecording *recording, GError **error)
{
    const double given_hz = recording->settings->rate_hz;
    bool agree = false;
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlChannel *channel = &recording->channels[i];
        if (channel->rate_hz == 0)
            channel->rate_hz = tl_reader_fallback_rate(recording);
        if (!tl_reader_check_rate(recording, channel->rate_hz, error))
            return false;
        agree |= fabs(channel->rate_hz - given_hz) <= 1e-6 * given_hz;
    }
    if (given_hz > 0 && !agree)
        tl_reader_warn(recording, _("The rate given, %g Hz, was ignored: the file states %g Hz."),
                       given_hz, recording->channels[0].rate_hz);
    return true;
}

static void warn_of_unknown_units(TlRecording *recording)
{
    g_autoptr(GString) names = g_string_new(NULL);
    size_t count = 0;
    for (size_t i = 0; i < recording->n_channels && count <= NAMES_IN_A_WARNING; i++) {
        const TlChannel *channel = &recording->channels[i];
        const bool biopotential =
            channel->kind == TL_CHANNEL_EEG || channel->kind == TL_CHANNEL_ECG;
        if (!channel->usable || tl_unit_is_known(channel->unit) ||
            (is_blank(channel->unit) && !biopotential))
            continue;
        if (count++ == NAMES_IN_A_WARNING)
            g_string_append(names, ", …");
        else
            g_string_append_printf(names, "%s%s (“%s”)", count > 1 ? ", " : "", channel->label,
                                   channel->unit);
    }
    if (count > 0 && !(recording->missing & TL_MISSING_UNIT))
        tl_reader_warn(recording, _("Unknown unit, so the values are not taken for voltages: %s"),
                       names->str);
}

bool tl_channels_complete(TlRecording *recording, GError **error)
{
    if (recording->n_channels == 0)
        return true;
    if (!apply_rate(recording, error) || !apply_labels(recording, error))
        return false;
    apply_unit(recording);
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlChannel *channel = &recording->channels[i];
        if (is_blank(channel->label)) {
            g_free(channel->label);
            channel->label = g_strdup_printf("Ch%zu", i + 1);
        }
        channel->microvolts_per_unit = tl_unit_microvolts(channel->unit);
        if (channel->kind == TL_CHANNEL_OTHER)
            channel->kind = guess_kind(channel);
    }
    warn_of_unknown_units(recording);
    return true;
}
