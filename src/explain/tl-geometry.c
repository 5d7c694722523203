/* Follows the input's axes through the graph: strides widen cells, and padding shifts them. */
#include "tl-geometry.h"

#include <math.h>

typedef struct {
    TlTrack axes[TL_MAX_RANK];
} Tracks;

/* The elements that a cell covers along one axis, and the parts of the first and the last of them
 * that it leaves out. */
typedef struct {
    int64_t first, end, stride;
    float before, after;
} Stretch;

static const TlTrack LOST = {TL_NONE};

static void follow_window(const TlCall *call, Tracks *tracks)
{
    const int32_t rank = call->out.shape.rank;
    for (int32_t axis = 2; axis < rank; axis++) {
        const TlSlide *slide = &call->node->window[axis + 2 - rank];
        TlTrack *track = &tracks->axes[axis];
        const double reach = (double)((slide->kernel - 1) * slide->dilation);
        track->centre += track->step * (reach / 2 - (double)slide->before);
        track->field += fabs(track->step) * reach;
        track->step *= (double)slide->stride;
    }
}

static void follow_remap(const TlCall *call, const Tracks *input, Tracks *tracks)
{
    for (int32_t axis = 0; axis < call->out.shape.rank; axis++) {
        const TlAxisMap *map = &call->node->maps[axis];
        TlTrack *track = &tracks->axes[axis];
        *track = input->axes[map->source];
        track->centre += track->step * (double)map->start;
        track->step *= (double)map->step;
    }
}

/* An axis survives a reshape if it keeps its length and the number of elements before it. */
static void follow_reshape(const TlCall *call, const Tracks *input, Tracks *tracks)
{
    const TlShape *from = &call->in[0].shape, *to = &call->out.shape;
    for (int32_t axis = 0; axis < to->rank; axis++) {
        tracks->axes[axis] = LOST;
        for (int32_t source = 0; source < from->rank; source++)
            if (from->dims[source] == to->dims[axis] &&
                tl_shape_span(from, 0, source) == tl_shape_span(to, 0, axis))
                tracks->axes[axis] = input->axes[source];
    }
}

static void follow_reduction(const TlCall *call, const Tracks *input, Tracks *tracks)
{
    const TlNode *node = call->node;
    for (int32_t axis = node->axis; !node->keep_axes && axis < call->out.shape.rank; axis++)
        tracks->axes[axis] = input->axes[axis + node->n_axes];
}

/* Where branches meet, an axis is kept only if all that span it follow the same input axis. */
static void follow_join(const TlNetwork *network, const TlCall *call, const Tracks *all,
                        Tracks *tracks)
{
    const TlNode *node = call->node;
    for (int32_t axis = 0; axis < call->out.shape.rank; axis++) {
        TlTrack *track = &tracks->axes[axis];
        int32_t n_branches = 0;
        *track = LOST;
        for (int32_t i = 0; i < node->n_inputs; i++) {
            const TlTrack *branch = &all[node->inputs[i]].axes[axis];
            if (tl_graph_value(network, node->inputs[i])->constant != NULL ||
                call->in[i].shape.dims[axis] != call->out.shape.dims[axis])
                continue;
            if (n_branches++ == 0 || branch->input_axis != track->input_axis)
                *track = n_branches == 1 ? *branch : LOST;
            else if (branch->field > track->field)
                *track = *branch;
        }
    }
}

/* The last axis is new, and each step may depend on all the others. */
static void follow_sequence(const TlCall *call, Tracks *tracks)
{
    for (int32_t axis = 1; axis < call->out.shape.rank; axis++)
        tracks->axes[axis].field = INFINITY;
    tracks->axes[call->out.shape.rank - 1] = LOST;
}

static void follow(const TlNetwork *network, const TlNode *node, Tracks *all)
{
    const TlCall call = tl_graph_call(network, node);
    const Tracks *input = &all[node->inputs[0]];
    Tracks *tracks = &all[node->output];
    const TlFamily family = node->op->family;
    *tracks = *input;
    if (family == TL_FAMILY_CONV || family == TL_FAMILY_DENSE)
        tracks->axes[1] = LOST;
    if (family == TL_FAMILY_CONV || family == TL_FAMILY_POOL)
        follow_window(&call, tracks);
    else if (family == TL_FAMILY_RECURRENT || family == TL_FAMILY_MATMUL)
        follow_sequence(&call, tracks);
    else if (family == TL_FAMILY_REMAP)
        follow_remap(&call, input, tracks);
    else if (family == TL_FAMILY_RESHAPE)
        follow_reshape(&call, input, tracks);
    else if (family == TL_FAMILY_REDUCE)
        follow_reduction(&call, input, tracks);
    else if (family == TL_FAMILY_BINARY || family == TL_FAMILY_CONCAT)
        follow_join(network, &call, all, tracks);
    for (int32_t axis = 0; axis < call.out.shape.rank; axis++)
        if (call.out.shape.dims[axis] == 1 || !isfinite(tracks->axes[axis].step * 1e100))
            tracks->axes[axis] = LOST;
}

TlGeometry tl_geometry_find(const TlNetwork *network, int32_t value)
{
    TlGeometry geometry = {network->input_shape};
    g_autofree Tracks *all = g_new0(Tracks, tl_graph_n_values(network));
    all[TL_INPUT_VALUE].axes[0] = LOST;
    for (int32_t axis = 0; axis < geometry.input.rank; axis++)
        all[TL_INPUT_VALUE].axes[axis + 1] = (TlTrack){axis, 0, 1, 1};
    for (int32_t n = 0; n <= tl_graph_value(network, value)->producer; n++)
        follow(network, tl_graph_node(network, n), all);

    const TlShape *shape = &tl_graph_value(network, value)->shape;
    bool followed[TL_MAX_RANK] = {false};
    for (int32_t axis = shape->dims[0] > 1 ? 0 : 2; axis < shape->rank; axis += axis == 0 ? 2 : 1) {
        const TlTrack *track = &all[value].axes[axis];
        const bool is_new = track->input_axis != TL_NONE && !followed[track->input_axis];
        if (is_new)
            followed[track->input_axis] = true;
        geometry.tracks[geometry.grid.rank] = is_new ? *track : LOST;
        geometry.grid.dims[geometry.grid.rank++] = shape->dims[axis];
    }
    return geometry;
}

TlResolution tl_geometry_resolution(const TlGeometry *geometry)
{
    TlResolution resolution = {geometry->grid};
    for (int32_t axis = 0; axis < geometry->input.rank; axis++)
        resolution.cell[axis] = resolution.field[axis] = geometry->input.dims[axis];
    for (int32_t axis = 0; axis < geometry->grid.rank; axis++) {
        const TlTrack *track = &geometry->tracks[axis];
        if (track->input_axis == TL_NONE)
            continue;
        const double length = (double)geometry->input.dims[track->input_axis];
        resolution.cell[track->input_axis] = (int64_t)fmin(fabs(track->step), length);
        resolution.field[track->input_axis] = (int64_t)fmin(track->field, length);
    }
    return resolution;
}

/* A cell that lies wholly in padding counts for the nearest element. Element i covers i to i + 1.
 */
static Stretch find_stretch(const TlTrack *track, int64_t position, const Stretch *whole)
{
    const double length = (double)whole->end, half = fabs(track->step) / 2;
    const double middle = track->centre + 0.5 + (double)position * track->step;
    const double low = CLAMP(middle - half, 0, length - 1);
    const double high = CLAMP(middle + half, low + 1, length);
    const double first = floor(low), end = ceil(high);
    return (Stretch){(int64_t)first, (int64_t)end, whole->stride, (float)(low - first),
                     (float)(end - high)};
}

static inline float covered(const Stretch *stretch, int64_t i)
{
    return 1 - (i == stretch->first ? stretch->before : 0) -
           (i == stretch->end - 1 ? stretch->after : 0);
}

static inline void pour_line(const Stretch *stretch, float density, float *line)
{
    const int64_t first = stretch->first, last = stretch->end - 1;
    for (int64_t i = first; i <= last; i++)
        line[i] += density;
    if (stretch->before + stretch->after > 0) {
        line[first] -= density * stretch->before;
        line[last] -= density * stretch->after;
    }
}

/* `density` is the amount for each unit of the cell's volume over its `n_axes`, at least two. */
static void pour(const Stretch *cell, int32_t n_axes, float density, float *block)
{
    for (int64_t i = cell->first; i < cell->end; i++) {
        if (n_axes == 2)
            pour_line(cell + 1, density * covered(cell, i), block + i * cell->stride);
        else
            pour(cell + 1, n_axes - 1, density * covered(cell, i), block + i * cell->stride);
    }
}

void tl_geometry_spread(const TlGeometry *geometry, const float *values, float *spread)
{
    /* With its one row, even a single axis makes two. */
    const TlShape input = tl_shape_prepend(&geometry->input, 1);
    Stretch whole[TL_MAX_RANK] = {{0}}, cell[TL_MAX_RANK];
    for (int32_t axis = 0; axis < input.rank; axis++)
        whole[axis] = (Stretch){0, input.dims[axis], tl_shape_span(&input, axis + 1, input.rank)};
    memcpy(cell, whole, sizeof cell);
    memset(spread, 0, tl_shape_size(&input) * sizeof(float));
    const int64_t n_cells = (int64_t)tl_shape_size(&geometry->grid);
    for (int64_t index = 0; index < n_cells; index++) {
        if (values[index] == 0)
            continue;
        int64_t rest = index;
        for (int32_t axis = geometry->grid.rank - 1; axis >= 0; axis--) {
            const TlTrack *track = &geometry->tracks[axis];
            if (track->input_axis != TL_NONE)
                cell[track->input_axis + 1] = find_stretch(track, rest % geometry->grid.dims[axis],
                                                           &whole[track->input_axis + 1]);
            rest /= geometry->grid.dims[axis];
        }
        float volume = 1;
        for (int32_t axis = 0; axis < input.rank; axis++)
            volume *=
                (float)(cell[axis].end - cell[axis].first) - cell[axis].before - cell[axis].after;
        pour(cell, input.rank, values[index] / volume, spread);
    }
}
