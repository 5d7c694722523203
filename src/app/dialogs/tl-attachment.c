/* Reads a bare network, joins it to a recipe and installs the model. */
#include "tl-attachment.h"

#include "tl-onnx.h"

TlAttachment *tl_attachment_new(const char *path)
{
    TlAttachment *attachment = g_new0(TlAttachment, 1);
    attachment->path = g_strdup(path);
    return attachment;
}

void tl_attachment_free(void *attachment)
{
    g_autofree TlAttachment *self = attachment;
    g_free(self->path);
    g_clear_pointer(&self->recipe, tl_recipe_unref);
    g_strfreev(self->classes);
    g_free(self->name);
    g_clear_pointer(&self->model, tl_model_unref);
    g_free(self->location);
}

bool tl_attachment_inspect(void *attachment, const TlProgress *progress, GError **error)
{
    TlAttachment *self = attachment;
    g_autoptr(TlOnnx) onnx = tl_onnx_read(self->path, error);
    if (onnx == NULL)
        return false;
    self->input = *tl_onnx_input_shape(onnx);
    if (tl_shape_size(&self->input) == SIZE_MAX)
        return true;
    /* An unsupported operator is better heard of before the form is filled in. */
    g_autoptr(TlNetwork) network = tl_onnx_to_network(onnx, NULL, error);
    if (network != NULL)
        self->n_classes = MAX(tl_network_n_outputs(network), 2);
    return network != NULL;
}

bool tl_attachment_join(void *attachment, const TlProgress *progress, GError **error)
{
    TlAttachment *self = attachment;
    self->model = tl_model_attach(self->path, self->recipe, (const char *const *)self->classes,
                                  self->name, error);
    return self->model != NULL;
}

bool tl_attachment_install(void *attachment, const TlProgress *progress, GError **error)
{
    TlAttachment *self = attachment;
    self->location = tl_model_install(self->model, NULL, error);
    return self->location != NULL;
}
