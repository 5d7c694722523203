subdir('dialogs')

desk_deps = [app_dep, drive_dep]
desk_dep = declare_dependency(sources: files('tl-desk.c'), dependencies: desk_deps)

suites += {
  'suite': 'app',
  'names': ['main-job', 'opening', 'controls', 'viewer', 'reviewing'],
  'deps': [desk_dep],
  'programs': [cli_program],
}

suites += {'suite': 'app', 'names': ['events'], 'deps': [desk_dep, planted_dep]}

subdir('cohort')
