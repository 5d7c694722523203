subdir('dialogs')

desk_deps = [app_dep, drive_dep]
desk_dep = declare_dependency(
  link_with: static_library(
    'tl-desk',
    'tl-barriers.c',
    'tl-desk.c',
    dependencies: [app_dep.partial_dependency(compile_args: true, includes: true), real_drive_dep],
  ),
  dependencies: desk_deps,
)

suites += {
  'suite': 'app',
  'names': ['main-job', 'opening', 'controls', 'viewer', 'reviewing'],
  'deps': [desk_dep],
  'programs': [cli_program],
}

suites += {'suite': 'app', 'names': ['events', 'access'], 'deps': [desk_dep, planted_dep]}

subdir('cohort')
