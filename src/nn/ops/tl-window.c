/* Output sizes and padding of sliding windows. */
#include "tl-window.h"

TlPlane tl_plane_of(const TlShape *shape)
{
    return (TlPlane){shape->rank == 4 ? shape->dims[2] : 1, shape->dims[shape->rank - 1]};
}

bool tl_window_check_rank(const TlShape *input, GError **error)
{
    if (input->rank == 3 || input->rank == 4)
        return true;
    const TlShape sample = tl_shape_drop_first(input);
    g_autofree char *text = tl_shape_to_string(&sample);
    return tl_fail(error, TL_ERROR_UNSUPPORTED,
                   _("it needs channels and then one or two axes, but its input is %s"), text);
}

bool tl_slide_check(const TlSlide *slide, GError **error)
{
    const int64_t least = MIN(slide->kernel, MIN(slide->stride, slide->dilation));
    const int64_t most = MAX(slide->kernel, MAX(slide->stride, slide->dilation));
    if (least < 1 || MIN(slide->before, slide->after) < 0 ||
        MAX(most, MAX(slide->before, slide->after)) > TL_MAX_ELEMENTS)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("its kernel, stride, dilation or padding is out of range"));
    return true;
}

static int64_t reach(const TlSlide *slide)
{
    return (slide->kernel - 1) * slide->dilation + 1;
}

void tl_slide_pad_same(TlSlide *slide, int64_t length)
{
    const int64_t count = (length + slide->stride - 1) / slide->stride;
    const int64_t padding = MAX((count - 1) * slide->stride + reach(slide) - length, 0);
    slide->before = padding / 2;
    slide->after = padding - slide->before;
}

static int64_t count_windows(const TlSlide *slide, int64_t length, bool round_up)
{
    const int64_t room =
        length + slide->before + slide->after - reach(slide) + (round_up ? slide->stride - 1 : 0);
    if (room < 0)
        return 0;
    const int64_t last = room / slide->stride;
    /* Rounding up adds no window that would start past the input. */
    return round_up && last * slide->stride >= length + slide->before ? last : last + 1;
}

bool tl_window_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[0].shape;
    if (!tl_window_check_rank(input, error))
        return false;
    call->out.shape = *input;
    for (int32_t axis = 2; axis < input->rank; axis++) {
        const TlSlide *slide = &call->node->window[axis + 2 - input->rank];
        if (!tl_slide_check(slide, error))
            return false;
        call->out.shape.dims[axis] = count_windows(slide, input->dims[axis], call->node->round_up);
        if (call->out.shape.dims[axis] < 1)
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("its window of %lld is longer than an input axis of %lld"),
                           (long long)reach(slide), (long long)input->dims[axis]);
    }
    return true;
}
