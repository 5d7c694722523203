expected_dep = declare_dependency(
  link_with: static_library('tl-expected', 'tl-expected.c', dependencies: [support_dep, io_dep]),
  include_directories: '.',
  dependencies: io_dep,
)

suites += {
  'suite': 'io',
  'names': ['conformance', 'export', 'recording', 'text', 'trial', 'truncation'],
  'deps': [expected_dep],
}
