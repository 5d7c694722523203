drive_deps = [dialogs_dep, sample_dep]
drive_dep = declare_dependency(
  link_with: static_library('tl-drive', 'tl-drive.c', dependencies: drive_deps),
  include_directories: '.',
  dependencies: drive_deps,
)

suites += {
  'suite': 'app/dialogs',
  'names': ['evidence', 'forms', 'import', 'models', 'panes'],
  'deps': [drive_dep],
}
