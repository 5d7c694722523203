/* A recipe: how a recording becomes a model's input, and how that model is built and trained. */
#pragma once

#include "tl-axes.h"
#include "tl-filter.h"
#include "tl-recipe-classical.h"

#define TL_RECIPE_VERSION 1

/* When a segment is left out; 0 turns a test off. */
typedef struct {
    double flat_s;         /* a channel holds one value this long */
    double clipped_s;      /* a channel sits at the segment's extreme this long in all */
    double artefact_ratio; /* a channel's range is this many times its median in the recording */
} TlRejection;

typedef struct {
    size_t segments_per_person; /* 0 for all */
    bool take_middle;           /* those are a person's middle ones, else their first */
    size_t passes;
    size_t batch;
    double learning_rate;
    bool cosine;       /* else a constant rate */
    double rate_decay; /* the rate is divided by 1 + this x the steps so far */
    double weight_decay;
    double conv_l2;
    bool class_weights;
    double validation_share; /* of the people, held out to choose the pass; 0 for none */
    size_t patience;         /* passes without a better validation loss before stopping */
    size_t keep_channels;    /* train again on so many of the most relevant; 0 for all */
    double channel_dropout;  /* the chance that a channel's input is blanked in a sample */
    double noise; /* normal noise added to each input, in units of the input's deviation */
} TlTraining;

/* Immutable, and counted. */
typedef struct {
    JsonObject *json; /* owns the texts below */
    const char *name;
    const char *title;
    const char *source;
    GStrv channels;
    size_t n_channels;
    /* The channels to read: those above, then any others that the reference needs. */
    GStrv sources;
    size_t n_sources;
    size_t *reference; /* the sources whose mean is subtracted from every channel */
    size_t n_reference;
    double rate_hz;
    double units_per_microvolt; /* the network's unit, for recordings whose unit is known */
    TlFilter filter;
    double top_hz;   /* the highest frequency that passes the filter */
    double mains_hz; /* the first notch, else 50 */
    double segment_s;
    size_t own_samples;      /* in a segment */
    size_t step_samples;     /* from one segment to the next, without events */
    size_t baseline_samples; /* before a segment; their mean is subtracted from it */
    GStrv events;            /* segments start at these; NULL for even steps */
    /* A representation is given `n_samples` values for each channel: `lead_samples` from before the
     * segment, its own, `trail_samples` after it, and `n_levels` that are measured over the whole
     * recording. Most kinds take the segment's own alone. */
    size_t n_samples;
    size_t lead_samples;
    size_t trail_samples;
    size_t n_levels;
    bool removes_eyes;    /* by ICA of the sources */
    size_t vote_segments; /* so many consecutive segments vote as a block; 0 for no blocks */
    bool subtract_mean;
    bool divide_by_sd;
    TlRejection rejection;
    const struct TlRepresentationKind *kind;
    double *scales;        /* wavelet representations: one for each frequency of the axes */
    double *cycles;        /* likewise, for Morlet wavelets */
    double *band_edges_hz; /* band representations: one more than there are frequencies */
    bool logarithm;        /* of a spectrum, or of the feature that is a deviation */
    bool standardise;      /* by each element's mean and deviation in the training data */
    TlAxes axes;
    JsonArray *layers; /* NULL if the recipe only feeds an imported network */
    TlTraining training;
    TlClassical classical;
} TlRecipe;

/* A bundled name or a path. */
TlRecipe *tl_recipe_open(const char *name_or_path, GError **error);
/* `name` is for messages; `size` may be -1. */
TlRecipe *tl_recipe_parse(const char *text, gssize size, const char *name, GError **error);
TlRecipe *tl_recipe_new(JsonObject *json, const char *name, GError **error);
TlRecipe *tl_recipe_ref(TlRecipe *recipe);
void tl_recipe_unref(TlRecipe *recipe);

/* The JSON as a tree of its own, to be changed and made into another recipe. */
JsonObject *tl_recipe_copy_json(const TlRecipe *recipe);
/* A variant with each "section.key=value" of `changes` applied; a value is JSON or plain text. */
TlRecipe *tl_recipe_change(const TlRecipe *recipe, const char *const *changes, GError **error);
GStrv tl_recipe_list_bundled(void);
/* The number of values in the model's input. */
size_t tl_recipe_input_size(const TlRecipe *recipe);
/* Whether integrated gradients start from random inputs. Behind a PCA, zero is the exact mean,
 * which no segment comes near: a model may say anything there. */
bool tl_recipe_has_random_starts(const TlRecipe *recipe);

/* The few things a user states to attach a bare network. */
typedef struct {
    const char *const *channels;
    double rate_hz;
    double segment_s;
    const char *representation; /* one of tl_representation_names() */
    const char *unit;           /* "uV", "mV" or "V"; NULL for µV */
    bool subtract_mean;
    bool divide_by_sd;
} TlRecipeOutline;

TlRecipe *tl_recipe_new_from_outline(const TlRecipeOutline *outline, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRecipe, tl_recipe_unref)
