"""The benchmark's networks in PyTorch, with the weights of the ONNX files that Tracelight wrote."""
# Without PyTorch's types, its classes are Any.
# mypy: allow-subclassing-any
from pathlib import Path
from typing import Any, Callable

import onnx.numpy_helper
import torch
from torch import nn

# Where each of PyTorch's gates is among ONNX's.
GATES = {"LSTM": [0, 2, 3, 1], "GRU": [1, 0, 2]}


def as_images(matrices: Any) -> Any:
    """With one channel both layouts hold the same bytes, and only the strides ask for NHWC.

    A sequence becomes an image of one row, since only images can be channels-last.
    """
    height, width = matrices.shape[-2:]
    return torch.from_numpy(matrices).reshape(-1, height, width, 1).permute(0, 3, 1, 2)


def make_recurrent(kind: str, weights: list[Any]) -> Any:
    inner, outer, biases = weights
    units = outer.shape[2]
    layer = getattr(nn, kind)(inner.shape[2], units, batch_first=True,
                              bidirectional=len(inner) == 2)
    order = torch.arange(inner.shape[1]).reshape(-1, units)[GATES[kind]].flatten()
    parts = [part[order] for way in range(len(inner))
             for part in (inner[way], outer[way], *biases[way].chunk(2))]
    layer.load_state_dict(dict(zip(layer.state_dict(), parts)))
    return layer


def make_layer(node: Any, weights: list[Any], is_image: bool) -> Any:
    if node.op_type in GATES:
        return make_recurrent(node.op_type, weights)
    settings = {item.name: onnx.helper.get_attribute_value(item) for item in node.attribute}
    window = [1, *settings.get("kernel_shape", [])][-2:]
    norm = nn.BatchNorm2d if is_image else nn.BatchNorm1d
    makers: dict[str, Callable[[], Any]] = {
        "Conv": lambda: nn.Conv2d(weights[0].shape[1], len(weights[0]), window,
                                  padding=settings["pads"][0]),
        "Relu": lambda: nn.ReLU(inplace=True),
        "MaxPool": lambda: nn.MaxPool2d(window),
        "ReduceMax": lambda: nn.Sequential(nn.AdaptiveMaxPool2d(1), nn.Flatten()),
        "Gemm": lambda: nn.Linear(weights[0].shape[1], len(weights[0])),
        "BatchNormalization": lambda: norm(len(weights[0]), settings["epsilon"]),
        "LayerNormalization": lambda: nn.LayerNorm(len(weights[0]), settings["epsilon"]),
    }
    layer = makers[node.op_type]()
    # ONNX lists a layer's weights in PyTorch's order.
    for tensor, values in zip(layer.state_dict().values(), weights):
        tensor.copy_(values.reshape(tensor.shape))
    return layer


class Hybrid(nn.Module):
    """Channels-first, in which it is faster. `layer` gives one by the name of its node."""

    def __init__(self, layer: Callable[[str], Any]) -> None:
        super().__init__()

        def block(conv: str, norm: str) -> list[Any]:
            return [layer(conv), nn.ReLU(True), layer(norm), nn.MaxPool2d((1, 2))]

        self.wide = nn.Sequential(*block("conv1", "batch-norm1"), nn.Flatten(), layer("dense1"),
                                  nn.ReLU(True), layer("batch-norm2"), layer("dense2"),
                                  nn.ReLU(True))
        self.narrow = nn.Sequential(*block("conv2", "batch-norm3"))
        self.lstm, self.after_lstm = layer("lstm1"), layer("dense3")
        self.gru, self.norm = layer("gru1"), layer("layer-norm1")
        self.attention = nn.MultiheadAttention(self.gru.hidden_size, 2, batch_first=True)
        parts = [layer(name) for name in ("query1", "key1", "value1")]
        self.attention.in_proj_weight.data = torch.cat([part.weight.data for part in parts])
        self.attention.in_proj_bias.data = torch.cat([part.bias.data for part in parts])
        self.attention.out_proj.load_state_dict(layer("attention1").state_dict())
        self.head = nn.Sequential(layer("dense4"), nn.ReLU(True), layer("dense5"))

    def forward(self, x: Any) -> Any:
        x = x.clone(memory_format=torch.contiguous_format)
        last = self.lstm(self.narrow(x)[:, :, 0].transpose(1, 2))[1][0].transpose(0, 1).flatten(1)
        steps = self.gru(x[:, 0].transpose(1, 2))[0]
        steps = self.norm(steps + self.attention(steps, steps, steps, need_weights=False)[0])
        branches = [self.wide(x), self.after_lstm(last).relu(), steps.transpose(1, 2).flatten(1)]
        return self.head(torch.cat(branches, 1))


def load_network(folder: Path) -> Any:
    graph = onnx.load(str(folder / "network.onnx")).graph
    arrays = {item.name: onnx.numpy_helper.to_array(item) for item in graph.initializer}
    nodes = {node.name: node for node in graph.node}
    sources = {node.output[0]: node for node in graph.node}

    def is_image(node: Any) -> bool:
        source = sources.get(node.input[0])
        return source is None or source.op_type != "Gemm" and is_image(source)

    def layer(name: str) -> Any:
        weights = [torch.tensor(arrays[item]) for item in nodes[name].input[1:]]
        return make_layer(nodes[name], weights, is_image(nodes[name]))

    if "lstm1" in nodes:
        return Hybrid(layer)
    network: Any = nn.Sequential(*map(layer, nodes))
    return network.to(memory_format=torch.channels_last)
