dsp_test_dep = declare_dependency(
  link_with: static_library('tl-test-dsp', 'tl-test-dsp.c', dependencies: support_dep),
  dependencies: dsp_dep,
)

suites += {'suite': 'dsp', 'names': ['correlation', 'cwt', 'filter'], 'deps': [dsp_test_dep]}
