cohort_page_deps = [charts_dep, dialogs_dep, learn_dep]
cohort_page_sources = files(
  'tl-audit-tab.c',
  'tl-cohort-form.c',
  'tl-cohort-tab.c',
  'tl-cohort-window.c',
  'tl-cohort-work.c',
  'tl-comparison-tab.c',
  'tl-figures-tab.c',
  'tl-folds-tab.c',
  'tl-model-tab.c',
  'tl-panels.c',
  'tl-people-tab.c',
  'tl-progress-tab.c',
  'tl-recipe-picker.c',
  'tl-relevance-tab.c',
  'tl-result-text.c',
  'tl-run-log.c',
  'tl-text-table.c',
)
cohort_page_sources += gnome.compile_resources(
  'tl-cohort-resources',
  'cohort.gresource.xml',
  source_dir: meson.project_source_root() / 'ui' / 'cohort',
  c_name: 'tl_cohort_page',
)

cohort_page_dep = declare_dependency(
  link_with: static_library('tl-cohort-page', cohort_page_sources, dependencies: cohort_page_deps),
  include_directories: '.',
  dependencies: cohort_page_deps,
)
