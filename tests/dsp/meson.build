dsp_test_dep = declare_dependency(
  link_with: static_library(
    'tl-test-dsp',
    'tl-test-dsp.c',
    # AVX-512's tile width without its instructions, so that any machine tests that layout.
    dsp_kernel_source,
    c_args: ['-DTL_ISA_SUFFIX=wide', '-DTL_VECTOR_LANES=16'],
    dependencies: support_dep,
  ),
  dependencies: dsp_dep,
)

suites += {
  'suite': 'dsp',
  'names': ['correlation', 'cwt', 'features', 'filter'],
  'deps': [dsp_test_dep],
}
