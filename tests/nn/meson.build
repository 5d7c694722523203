subdir('kernels')

test_network_dep = declare_dependency(
  link_with: static_library(
    'tl-test-network',
    'tl-test-network.c',
    dependencies: [nn_dep, support_dep],
  ),
  include_directories: '.',
  dependencies: nn_dep,
)

suites += {
  'suite': 'nn',
  'names': ['layers', 'onnx', 'onnx-refusals', 'operators', 'sequences', 'training'],
  'deps': [test_network_dep],
}
