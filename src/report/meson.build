report_deps = [plates_dep, store_dep]
report_sources = files(
  'tl-report-classes.c',
  'tl-report-details.c',
  'tl-report-events.c',
  'tl-report-front.c',
  'tl-report-subject.c',
  'tl-report.c',
  'tl-sheets.c',
)

report_dep = declare_dependency(
  link_with: static_library('tl-report', report_sources, dependencies: report_deps),
  include_directories: '.',
  dependencies: report_deps,
)
