# The 16-lane source without AVX-512's instructions, so that its logic is tested on any processor.
kernels_test_lib = static_library(
  'tl-kernels-test',
  kernels_isa_sources + files('tl-conv-reference.c'),
  c_args: ['-DTL_ISA_SUFFIX=wide', '-DTL_VECTOR_LANES=16', '-Wno-psabi'],
  dependencies: kernels_dep,
)

suites += {
  'suite': 'nn/kernels',
  'names': ['conv-stack'],
  'deps': [declare_dependency(link_with: kernels_test_lib), kernels_dep],
}
