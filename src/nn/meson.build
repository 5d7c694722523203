subdir('kernels')

onnx_messages = custom_target(
  'onnx-messages',
  input: 'onnx/onnx-subset.proto',
  output: ['onnx-subset.pb-c.c', 'onnx-subset.pb-c.h'],
  command: [
    find_program('protoc-c'),
    '--proto_path=' + meson.current_source_dir() / 'onnx',
    '--c_out=@OUTDIR@',
    meson.current_source_dir() / 'onnx/onnx-subset.proto',
  ],
)
# Generated code is not held to the project's warnings.
onnx_messages_dep = declare_dependency(
  link_with: static_library('onnx-messages', onnx_messages, c_args: '-w', dependencies: protobuf_dep),
  sources: onnx_messages[1],
  dependencies: protobuf_dep,
)

# The compiler needs both of these to vectorise plain loops that have a condition in them.
vectorised_loops = {'c_args': '-fno-trapping-math', 'override_options': ['optimization=3']}

nn_deps = [kernels_dep, base_dep]
nn_sources = files(
  'onnx/tl-import-apply.c',
  'onnx/tl-import-constants.c',
  'onnx/tl-import-graph.c',
  'onnx/tl-import-layers.c',
  'onnx/tl-import-layout.c',
  'onnx/tl-import-maths.c',
  'onnx/tl-import-moved.c',
  'onnx/tl-import-sequences.c',
  'onnx/tl-import-settings.c',
  'onnx/tl-import-trees.c',
  'onnx/tl-onnx-file.c',
  'onnx/tl-onnx-tensor.c',
  'onnx/tl-onnx-write.c',
  'ops/tl-attend.c',
  'ops/tl-attention.c',
  'ops/tl-batch-norm.c',
  'ops/tl-binary.c',
  'ops/tl-conv.c',
  'ops/tl-dense.c',
  'ops/tl-dropout.c',
  'ops/tl-layer-norm.c',
  'ops/tl-layout.c',
  'ops/tl-normed-conv.c',
  'ops/tl-pool.c',
  'ops/tl-recurrent-relevance.c',
  'ops/tl-recurrent.c',
  'ops/tl-reduce.c',
  'ops/tl-relevance.c',
  'ops/tl-trees.c',
  'ops/tl-unary.c',
  'ops/tl-window.c',
  'tl-adam.c',
  'tl-chain.c',
  'tl-fold.c',
  'tl-fusion.c',
  'tl-graph.c',
  'tl-layers-compound.c',
  'tl-layers.c',
  'tl-memory.c',
  'tl-merge.c',
  'tl-operator.c',
  'tl-pass.c',
  'tl-plan.c',
  'tl-runner.c',
  'tl-trainer.c',
)

nn_dep = declare_dependency(
  link_with: static_library(
    'tl-nn',
    nn_sources,
    kwargs: vectorised_loops,
    include_directories: 'ops',
    dependencies: nn_deps + onnx_messages_dep,
  ),
  include_directories: '.',
  dependencies: nn_deps,
)
