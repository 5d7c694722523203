/* matio, silenced and locked, and typed access to what it reads. */
#include "tl-mat-file.h"

#include "tl-mat-guard.h"
#include "tl-trial.h"

#include <math.h>

#define SLAB_VALUES (1 << 20)
#define MAX_SMALL_VALUES (1 << 16)
#define REHEARSAL "tracelight-mat-check"
#define REHEARSAL_SECONDS 10
#define REHEARSAL_BYTES_A_SECOND 500000
#define REHEARSAL_MEMORY 512e6
#define REHEARSAL_MEMORY_A_BYTE 64
#define REHEARSAL_IDLE_MS 60000

static GMutex matio_mutex;
static bool matio_complained;

#if MATIO_MAJOR_VERSION * 10000 + MATIO_MINOR_VERSION * 100 + MATIO_RELEASE_LEVEL >= 10527
static void on_matio_message(int level, const char *message)
#else
static void on_matio_message(int level, char *message)
#endif
{
    matio_complained |= level <= MATIO_LOG_LEVEL_CRITICAL;
}

static bool fail_damaged(const TlFile *file, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is a truncated or damaged MAT file"),
                   file->path);
}

static bool load_small(const TlMatFile *file, matvar_t *array)
{
    if (array->data == NULL && tl_mat_count(array) <= MAX_SMALL_VALUES &&
        Mat_VarReadDataAll(file->mat, array) != 0)
        return false;
    return array->data != NULL;
}

/* Reads values from `done` on, as many as one box of at most SLAB_VALUES holds. */
static size_t read_slab(const TlMatFile *file, matvar_t *array, size_t done, void *values)
{
    if (array->rank > 3)
        return 0;
    int start[3] = {0};
    int stride[3] = {1, 1, 1};
    int edge[3] = {1, 1, 1};
    size_t count = 1;
    bool whole = true;
    for (size_t axis = 0, rest = done; axis < (size_t)array->rank; axis++) {
        const size_t length = array->dims[axis];
        start[axis] = (int)(rest % length);
        rest /= length;
        if (whole)
            edge[axis] = (int)MIN(length - (size_t)start[axis], SLAB_VALUES / count);
        whole = whole && (size_t)edge[axis] == length;
        count *= (size_t)edge[axis];
    }
    /* Only HDF5 lacks the plain run of values, which the other versions read far faster. */
    const int status =
        Mat_GetVersion(file->mat) == MAT_FT_MAT73
            ? Mat_VarReadData(file->mat, array, values, start, stride, edge)
            : Mat_VarReadDataLinear(file->mat, array, values, (int)done, 1, (int)count);
    return status == 0 && !matio_complained ? count : 0;
}

/* The arrays within a structure or a cell array. */
static size_t count_members(matvar_t *array)
{
    if (array == NULL || array->data == NULL)
        return 0;
    return tl_mat_count(array) * (array->class_type == MAT_C_STRUCT
                                      ? Mat_VarGetNumberOfFields(array)
                                      : array->class_type == MAT_C_CELL);
}

/* matio drops the last letter of a class name that h5py wrote, and then knows no class. HDF5
 * converts whatever numbers are there. */
static matvar_t *mend_classes(matvar_t *array)
{
    for (size_t i = 0; i < count_members(array); i++)
        mend_classes(((matvar_t **)array->data)[i]);
    if (tl_mat_count(array) > 0 && array->class_type == MAT_C_EMPTY) {
        array->class_type = MAT_C_DOUBLE;
        array->data_type = MAT_T_DOUBLE;
    }
    return array;
}

/* Does to an array all that a reader might. */
static void rehearse_array(const TlMatFile *file, matvar_t *array, void *slab)
{
    const size_t total = tl_mat_count(array);
    for (size_t i = 0; i < count_members(array); i++)
        rehearse_array(file, ((matvar_t **)array->data)[i], slab);
    if (tl_mat_is_numeric(array) || (total > 0 && array->class_type == MAT_C_CHAR))
        load_small(file, array);
    for (size_t done = 0, count = total > 1 && tl_mat_is_numeric(array); count > 0 && done < total;
         done += count)
        count = read_slab(file, array, done, slab);
}

static bool rehearse(const char *path)
{
    Mat_LogInitFunc("tracelight", on_matio_message);
    const TlMatFile file = {.mat = Mat_Open(path, MAT_ACC_RDONLY)};
    if (file.mat == NULL)
        return false;
    g_autofree void *slab = g_new(double, SLAB_VALUES);
    for (matvar_t *variable; (variable = Mat_VarReadNextInfo(file.mat)) != NULL;) {
        rehearse_array(&file, mend_classes(variable), slab);
        Mat_VarFree(variable);
    }
    return Mat_Close(file.mat) == 0 && !matio_complained;
}

__attribute__((constructor)) static void offer_rehearsal(void)
{
    tl_trial_offer(REHEARSAL, rehearse);
}

/* The superblock follows the 512 bytes of the MAT header and gives the length of the file. */
static bool is_truncated_hdf5(const TlProbe *probe)
{
    const uint8_t *superblock = probe->bytes + 512;
    const uint8_t *end = superblock + (superblock[8] >= 2 ? 28 : 40 + 4 * superblock[8]);
    return probe->size < 512 + 48 ||
           tl_sample_decode(end, TL_SAMPLE_UINT32, false) +
                   0x1p32 * tl_sample_decode(end + 4, TL_SAMPLE_UINT32, false) >
               (double)probe->file->size;
}

/* HDF5 crashes or hangs on some damaged files and is too intricate to check, so another process
 * reads the file first. */
static bool survives_rehearsal(const TlFile *file, GError **error)
{
    const TlTrialLimits limits = {
        .processor_s = (uint32_t)(REHEARSAL_SECONDS + file->size / REHEARSAL_BYTES_A_SECOND),
        .idle_ms = REHEARSAL_IDLE_MS,
        .resident_bytes = REHEARSAL_MEMORY + REHEARSAL_MEMORY_A_BYTE * (double)file->size,
    };
    const TlTrialResult result = tl_trial_run(REHEARSAL, file->fd, limits);
    if (result == TL_TRIAL_NOT_RUN)
        return tl_fail(error, TL_ERROR_IO,
                       _("%s: cannot be read: the process that checks it did not run"), file->path);
    return result == TL_TRIAL_PASSED || fail_damaged(file, error);
}

static bool describe_variables(TlMatFile *file, GError **error)
{
    g_autofree char *path =
        g_strdup_printf("/proc/self/fd/%d", (file->copy != NULL ? file->copy : file->file)->fd);
    matio_complained = false;
    file->mat = Mat_Open(path, MAT_ACC_RDONLY);
    if (file->mat == NULL)
        return fail_damaged(file->file, error);
    for (matvar_t *variable; (variable = Mat_VarReadNextInfo(file->mat)) != NULL;)
        g_ptr_array_add(file->variables, mend_classes(variable));
    return true;
}

TlMatFile *tl_mat_file_open(const TlProbe *probe, GError **error)
{
    const TlMatVersion version = tl_mat_version(probe);
    if (version == TL_MAT_V73 && is_truncated_hdf5(probe))
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("%s: is a truncated MAT file: it ends before its data do"),
                            probe->file->path);
    TlFile *copy = version == TL_MAT_V5 ? tl_mat_copy_v5(probe, error) : NULL;
    if ((version == TL_MAT_V5 && copy == NULL) ||
        (version == TL_MAT_V4 && !tl_mat_check_v4(probe->file, error)) ||
        (version == TL_MAT_V73 && !survives_rehearsal(probe->file, error)))
        return NULL;
    g_mutex_lock(&matio_mutex);
    Mat_LogInitFunc("tracelight", on_matio_message);
    g_autoptr(TlMatFile) file = g_new0(TlMatFile, 1);
    file->file = probe->file;
    file->copy = copy;
    file->variables = g_ptr_array_new_with_free_func((GDestroyNotify)Mat_VarFree);
    return describe_variables(file, error) ? g_steal_pointer(&file) : NULL;
}

void tl_mat_file_free(TlMatFile *file)
{
    if (file == NULL)
        return;
    g_ptr_array_unref(file->variables);
    g_clear_pointer(&file->mat, Mat_Close);
    g_mutex_unlock(&matio_mutex);
    tl_file_free(file->copy);
    g_free(file);
}

size_t tl_mat_count(const matvar_t *array)
{
    if (array == NULL || array->dims == NULL || array->rank < 2)
        return 0;
    size_t count = 1;
    for (int i = 0; i < array->rank; i++)
        if (array->dims[i] > G_MAXINT32 || !g_size_checked_mul(&count, count, array->dims[i]))
            return 0;
    return count;
}

bool tl_mat_is_numeric(const matvar_t *array)
{
    return tl_mat_count(array) > 0 && array->class_type >= MAT_C_DOUBLE &&
           array->class_type <= MAT_C_UINT64 && !array->isComplex;
}

matvar_t *tl_mat_member(const TlMatFile *file, matvar_t *structure, size_t index, const char *name)
{
    if (structure != NULL)
        return structure->class_type == MAT_C_STRUCT && structure->data != NULL &&
                       index < tl_mat_count(structure)
                   ? Mat_VarGetStructFieldByName(structure, name, index)
                   : NULL;
    for (size_t i = 0; i < file->variables->len; i++) {
        matvar_t *variable = file->variables->pdata[i];
        if (g_strcmp0(variable->name, name) == 0)
            return variable;
    }
    return NULL;
}

static double value_at(enum matio_classes class, const void *values, size_t index)
{
    switch (class) {
    case MAT_C_DOUBLE:
        return ((const double *)values)[index];
    case MAT_C_SINGLE:
        return ((const float *)values)[index];
    case MAT_C_INT8:
        return ((const int8_t *)values)[index];
    case MAT_C_UINT8:
        return ((const uint8_t *)values)[index];
    case MAT_C_INT16:
        return ((const int16_t *)values)[index];
    case MAT_C_UINT16:
        return ((const uint16_t *)values)[index];
    case MAT_C_INT32:
        return ((const int32_t *)values)[index];
    case MAT_C_UINT32:
        return ((const uint32_t *)values)[index];
    case MAT_C_INT64:
        return (double)((const int64_t *)values)[index];
    default:
        return (double)((const uint64_t *)values)[index];
    }
}

double tl_mat_number(const TlMatFile *file, matvar_t *array)
{
    return tl_mat_is_numeric(array) && load_small(file, array)
               ? value_at(array->class_type, array->data, 0)
               : NAN;
}

static char *row_of_characters(const matvar_t *array, size_t row)
{
    const bool wide = array->data_type == MAT_T_UINT16 || array->data_type == MAT_T_UTF16 ||
                      array->data_type == MAT_T_INT16;
    const size_t count = array->nbytes / (wide ? 2 : 1);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = row; i < count; i += array->dims[0]) {
        if (wide) {
            const gunichar unit = ((const uint16_t *)array->data)[i];
            g_string_append_unichar(text, g_unichar_validate(unit) ? unit : 0xFFFD);
        } else {
            g_string_append_c(text, ((const char *)array->data)[i]);
        }
    }
    return tl_text_decode(text->str, text->len);
}

char *tl_mat_text(const TlMatFile *file, matvar_t *array, size_t index)
{
    if (index >= tl_mat_count(array))
        return NULL;
    if (array->class_type == MAT_C_CELL)
        return array->data ? tl_mat_text(file, Mat_VarGetCell(array, (int)index), 0) : NULL;
    if (array->class_type == MAT_C_CHAR ||
        (array->class_type == MAT_C_UINT16 && tl_mat_count(array) > 1))
        return index < array->dims[0] && load_small(file, array) ? row_of_characters(array, index)
                                                                 : NULL;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    const double number = tl_mat_number(file, array);
    return isnan(number) ? NULL : g_strdup(g_ascii_formatd(text, sizeof text, "%.15g", number));
}

bool tl_mat_load_samples(const TlMatFile *file, matvar_t *array, TlRecording *recording,
                         bool multiplexed, GError **error)
{
    const size_t total = tl_mat_count(array);
    TlFile *scratch = tl_reader_new_scratch(recording, error);
    if (scratch == NULL || !tl_scratch_expect(scratch, (int64_t)MIN(total, G_MAXUINT32) * 8, error))
        return false;
    matio_complained = false;
    g_autofree void *slab = g_new0(double, MIN(total, SLAB_VALUES));
    g_autofree double *values = g_new(double, MIN(total, SLAB_VALUES));
    for (size_t done = 0, count = 0; done < total; done += count) {
        count = read_slab(file, array, done, slab);
        if (count == 0)
            return fail_damaged(file->file, error);
        for (size_t i = 0; i < count; i++)
            values[i] = value_at(array->class_type, slab, i);
        if (!tl_scratch_append(scratch, values, count * sizeof *values, error))
            return false;
    }
    tl_reader_set_matrix(recording, scratch, TL_SAMPLE_FLOAT64, multiplexed, TL_HOST_IS_BIG_ENDIAN,
                         (int64_t)(total / recording->n_channels));
    return tl_scratch_flush(scratch, error);
}
