/* What a converter of one ONNX operator works with. The first error sticks: after it the getters
 * give their fallbacks and the makers give NULL, so a converter tests only before it relies on a
 * result. */
#pragma once

#include "onnx-subset.pb-c.h"
#include "tl-graph.h"

/* A tensor of the file: a constant, known now, or an activation of the network. */
typedef struct {
    TlShape shape; /* as in the file, so for its whole batch */
    float *data;   /* NULL for an activation; whole numbers are floats too */
    bool is_integer;
    int32_t value;      /* an activation's */
    int32_t batch_axis; /* see tl-import-moved.c */
} TlSymbol;

/* From here on Softmax works along one axis, the last by default; before, from `axis` on. */
#define TL_OPSET_OF_ONE_AXIS_SOFTMAX 13

/* Long enough for the pads of every axis. */
#define TL_MAX_LIST (2 * TL_MAX_RANK)

typedef struct {
    bool is_given;
    int32_t count;
    int64_t items[TL_MAX_LIST];
} TlList;

typedef struct {
    TlNetwork *network;
    int64_t opset, batch;
    GPtrArray *symbols; /* owns them */
    size_t folded_elements;
    double folded_work;
    GError *error;
    /* Of the node being converted. */
    const Onnx__Node *node;
    const TlOperator *op;
    const TlSymbol **inputs;       /* NULL where one is left out */
    const TlSymbol *second_output; /* a converter may set it */
} TlImport;

typedef struct {
    const char *type;
    const TlSymbol *(*convert)(TlImport *import);
    size_t n_required; /* inputs that are there when `convert` is called */
    const TlOperator *op;
} TlConverter;

/* Each ends with an empty row. */
extern const TlConverter tl_layer_converters[], tl_maths_converters[], tl_layout_converters[],
    tl_constant_converters[], tl_sequence_converters[], tl_tree_converters[];

#define tl_import_fail(import, code, ...)                                                          \
    ((import)->error == NULL ? tl_set_error(&(import)->error, code, __VA_ARGS__) : (void)0, NULL)

const TlSymbol *tl_import_input(const TlImport *import, size_t index);
/* NULL if the input is left out; an error if it is an activation. */
const TlSymbol *tl_import_constant_input(TlImport *import, size_t index);

const Onnx__Attribute *tl_import_attribute(TlImport *import, const char *name,
                                           Onnx__Attribute__Type type);
int64_t tl_import_integer(TlImport *import, const char *name, int64_t fallback);
const char *tl_import_string(TlImport *import, const char *name, const char *fallback);
/* Later opsets moved many attributes to inputs. These two take the attribute `name`, or else the
 * input `index`; either may be left out, as "" or TL_NO_INPUT. */
#define TL_NO_INPUT SIZE_MAX
float tl_import_number(TlImport *import, const char *name, size_t index, float fallback);
TlList tl_import_list(TlImport *import, const char *name, size_t index);
/* The dimensions that a constant input lists, unchecked. */
TlShape tl_import_shape(TlImport *import, size_t index);
/* An axis that may count from the end, as an index below `rank`. */
int32_t tl_import_axis(TlImport *import, int64_t axis, int32_t rank);
/* A list of distinct axes, as bits. */
uint32_t tl_import_axes(TlImport *import, const TlList *axes, int32_t rank);
/* A whole number, held within a range in which sums cannot overflow. */
int64_t tl_import_whole(double number);

TlSymbol *tl_import_activation(TlImport *import, int32_t value);
/* A constant of zeros, to be filled in. */
TlSymbol *tl_import_new_constant(TlImport *import, const TlShape *shape, bool is_integer);
const TlSymbol *tl_import_filled(TlImport *import, const TlShape *shape, float number,
                                 bool is_integer);
const TlSymbol *tl_import_tensor(TlImport *import, const Onnx__Tensor *tensor);

/* Applies `node`, whose settings are in the file's terms, to its `n_inputs` inputs: at once if all
 * are constants, and otherwise by adding it to the network. */
const TlSymbol *tl_import_apply(TlImport *import, TlNode node, const TlSymbol *const *inputs);
const TlSymbol *tl_import_binary(TlImport *import, const TlOperator *op, const TlSymbol *a,
                                 const TlSymbol *b);
const TlSymbol *tl_import_reshape(TlImport *import, const TlSymbol *input, const TlShape *shape);
/* Exchanges the last two axes. */
const TlSymbol *tl_import_swap_last(TlImport *import, const TlSymbol *input);
/* Applies a transpose, slice or pad, unless it changes nothing. */
const TlSymbol *tl_import_remap(TlImport *import, const TlNode *node, const TlSymbol *input);
const TlSymbol *tl_import_fail_batch(TlImport *import);

/* The same activation with its batch axis first, and with that moved to `axis`. */
const TlSymbol *tl_import_upright(TlImport *import, const TlSymbol *symbol);
const TlSymbol *tl_import_move_batch(TlImport *import, const TlSymbol *upright, int32_t axis);
/* Whether the node meets or leaves the batch axis anywhere but first, and applying one that does.
 */
bool tl_import_moves_batch(const TlNode *node, const TlSymbol *const *inputs);
const TlSymbol *tl_import_apply_moved(TlImport *import, TlNode node, const TlSymbol *const *inputs);
