# The 16-lane source without AVX-512's instructions, so that its logic is tested on any processor.
kernels_test_lib = static_library(
  'tl-kernels-test',
  kernels_isa_sources + files('tl-conv-reference.c'),
  c_args: ['-DTL_ISA_SUFFIX=wide', '-DTL_VECTOR_LANES=16', '-Wno-psabi'],
  dependencies: kernels_dep,
)

fma_probes = []
foreach isa, isa_args : isa_variants
  fma_probes += static_library(
    'tl-fma-probe-' + isa,
    'tl-fma-probe.c',
    c_args: isa_args,
    dependencies: kernels_dep,
  )
endforeach

# For the benchmark.
conv_work_dep = declare_dependency(
  link_with: static_library(
    'tl-conv-work',
    'tl-conv-work.c',
    link_with: fma_probes,
    dependencies: kernels_dep,
  ),
  include_directories: '.',
  dependencies: kernels_dep,
)

suites += {
  'suite': 'nn/kernels',
  'names': ['conv-stack'],
  'deps': [declare_dependency(link_with: kernels_test_lib), conv_work_dep],
}
