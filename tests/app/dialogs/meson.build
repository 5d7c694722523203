drive_deps = [dialogs_dep, sample_dep]
real_drive_dep = declare_dependency(
  link_with: static_library('tl-drive', 'tl-drive.c', dependencies: drive_deps),
  include_directories: '.',
  dependencies: drive_deps,
)
drive_dep = declare_dependency(sources: files('tl-drive-chooser.c'), dependencies: real_drive_dep)

suites += {'suite': 'app/dialogs', 'names': ['chooser'], 'deps': [real_drive_dep]}
suites += {
  'suite': 'app/dialogs',
  'names': ['evidence', 'forms', 'import', 'models', 'panes'],
  'deps': [drive_dep],
}
