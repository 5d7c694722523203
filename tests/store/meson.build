# The dialogs' tests use these samples too.
sample_dep = declare_dependency(
  link_with: static_library(
    'tl-sample',
    'tl-faults.c',
    'tl-sample.c',
    dependencies: [store_dep, support_dep],
  ),
  include_directories: '.',
  dependencies: [store_dep, support_dep],
)

executable(
  'make-store-fixture',
  'fixtures/make-fixture.c',
  dependencies: sample_dep,
  build_by_default: false,
)

suites += {
  'suite': 'store',
  'names': ['analyses', 'database', 'formats', 'library', 'remarks', 'sessions'],
  'deps': [sample_dep],
}
