/* Follows the input's axes through the graph: strides widen cells, and padding shifts them. */
#include "tl-geometry.h"

#include <math.h>

typedef struct {
    TlTrack axes[TL_MAX_RANK];
} Tracks;

/* A stretch of an axis on which element i covers i to i + 1. */
typedef struct {
    double low, high;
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

/* A cell that lies wholly in padding counts for the nearest element. */
static void find_cell(const TlGeometry *geometry, int64_t index, Stretch *cell)
{
    for (int32_t axis = 0; axis < geometry->input.rank; axis++)
        cell[axis] = (Stretch){0, (double)geometry->input.dims[axis]};
    for (int32_t axis = geometry->grid.rank - 1; axis >= 0; axis--) {
        const TlTrack *track = &geometry->tracks[axis];
        const double position = (double)(index % geometry->grid.dims[axis]);
        index /= geometry->grid.dims[axis];
        if (track->input_axis == TL_NONE)
            continue;
        const double length = cell[track->input_axis].high;
        const double middle = track->centre + 0.5 + position * track->step;
        const double low = CLAMP(middle - fabs(track->step) / 2, 0, length - 1);
        cell[track->input_axis] =
            (Stretch){low, CLAMP(middle + fabs(track->step) / 2, low + 1, length)};
    }
}

/* `density` is the amount for each unit of the cell's volume over this axis and those after. */
static void pour(const TlShape *shape, const Stretch *cell, int32_t axis, double density,
                 float *block)
{
    const int64_t first = (int64_t)cell[axis].low, end = (int64_t)ceil(cell[axis].high);
    const double before = cell[axis].low - (double)first, after = (double)end - cell[axis].high;
    const int64_t stride = tl_shape_span(shape, axis + 1, shape->rank);
    if (axis == shape->rank - 1 && before + after == 0) {
        for (int64_t i = first; i < end; i++)
            block[i] += (float)density;
        return;
    }
    for (int64_t i = first; i < end; i++) {
        const double part = density * (1 - (i == first ? before : 0) - (i == end - 1 ? after : 0));
        if (axis == shape->rank - 1)
            block[i] += (float)part;
        else
            pour(shape, cell, axis + 1, part, block + i * stride);
    }
}

void tl_geometry_spread(const TlGeometry *geometry, const float *values, float *spread)
{
    memset(spread, 0, tl_shape_size(&geometry->input) * sizeof(float));
    const int64_t n_cells = (int64_t)tl_shape_size(&geometry->grid);
    for (int64_t index = 0; index < n_cells; index++) {
        if (values[index] == 0)
            continue;
        Stretch cell[TL_MAX_RANK] = {{0}};
        find_cell(geometry, index, cell);
        double density = values[index];
        for (int32_t axis = 0; axis < geometry->input.rank; axis++)
            density /= cell[axis].high - cell[axis].low;
        pour(&geometry->input, cell, 0, density, spread);
    }
}
