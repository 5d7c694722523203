support_dep = declare_dependency(
  link_with: static_library(
    'tl-test',
    'support/tl-test.c',
    'support/tl-test-cli.c',
    dependencies: base_dep,
  ),
  include_directories: 'support',
  dependencies: base_dep,
)

test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'lsan.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
})

# Each folder adds {'suite': ..., 'names': [...], 'deps': [...]}; NAME is suite/test-NAME.c.
suites = []
foreach folder : ['base', 'io', 'dsp', 'nn', 'explain', 'pipeline', 'events', 'learn', 'store', 'plot', 'cli', 'app']
  subdir(folder)
endforeach

foreach suite : suites
  foreach name : suite['names']
    test(
      name,
      executable(
        'test-@0@-@1@'.format(suite['suite'].underscorify(), name),
        suite['suite'] / 'test-@0@.c'.format(name),
        dependencies: [support_dep] + suite['deps'],
      ),
      suite: suite['suite'].split('/')[0],
      depends: suite.get('programs', []),
      env: test_env,
      protocol: 'tap',
      timeout: 600,
    )
  endforeach
endforeach

subdir('bench')
subdir('fuzz')
