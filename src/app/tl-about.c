/* Says whose data, networks, methods and libraries Tracelight rests on. */
#include "tl-about.h"

#include "tl-widgets.h"
#include "tl-wording.h"

/* Names and titles are not translated. A line that ends in an address becomes a link. */
static const char *const data[] = {
    "EEG data for ADHD / Control children: Ali Motie Nasrabadi, Armin Allahverdy, Mehdi Samavati, "
    "Mohammad Reza Mohammadi (IEEE DataPort, 2020) https://doi.org/10.21227/rzfh-zn36",
    "MIT-BIH Arrhythmia Database: Moody, Mark (PhysioNet) https://doi.org/10.13026/C2F305",
    NULL,
};

static const char *const networks[] = {
    "cwt-net: Loh et al. (Cognitive Neurodynamics, 2024) "
    "https://doi.org/10.1007/s11571-023-10028-2",
    "ecg-net: Loh et al. (Computer Methods and Programs in Biomedicine, 2023) "
    "https://doi.org/10.1016/j.cmpb.2023.107775",
    "ersp-net: Dubreuil-Vall, Ruffini, Camprodon (Frontiers in Neuroscience, 2020) "
    "https://doi.org/10.3389/fnins.2020.00251",
    "features-*: Alsharif, Al-Adhaileh, Al-Yaari (AIMS Press, 2024)",
    NULL,
};

static const char *const methods[] = {
    "Grad-CAM: Selvaraju et al. (2017)",
    "HiResCAM: Draelos, Carin (2020)",
    "Layer-wise relevance propagation: Bach et al. (2015)",
    "Integrated gradients: Sundararajan, Taly, Yan (2017)",
    "Expected gradients: Erion et al. (2021)",
    "Occlusion: Zeiler, Fergus (2014)",
    "Sanity checks for saliency maps: Adebayo et al. (2018)",
    "DeepDream: Mordvintsev, Olah, Tyka (2015)",
    "Picard ICA: Ablin, Cardoso, Gramfort (2018)",
    NULL,
};

static const char *const libraries[] = {
    "GTK, libadwaita, GLib, JSON-GLib, Cairo, Pango",
    "FFTW, OpenBLAS, libsamplerate, LIBSVM, XGBoost",
    "matio, HDF5, libsndfile, protobuf-c, SQLite, zlib",
    NULL,
};

void tl_about_show(GtkWindow *parent)
{
    AdwAboutWindow *about =
        g_object_new(ADW_TYPE_ABOUT_WINDOW, "application-name", "Tracelight", "application-icon",
                     TL_APP_ID, "version", TL_VERSION, "license-type", GTK_LICENSE_GPL_3_0,
                     "developer-name", tl_wording_disclaimer(), "translator-credits",
                     /* Translators: say here who or what made this translation. */
                     _("translator-credits"), NULL);
    const struct {
        const char *title;
        const char *const *lines;
    } sections[] = {
        {_("Recordings and their labels"), data},
        {_("Published networks"), networks},
        {_("Published methods"), methods},
        {_("Libraries"), libraries},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        adw_about_window_add_credit_section(about, sections[i].title,
                                            (const char **)sections[i].lines);
    if (parent != NULL)
        tl_dialog_attach(GTK_WINDOW(about), parent);
    gtk_window_present(GTK_WINDOW(about));
}
