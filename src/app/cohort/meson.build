cohort_page_deps = [dialogs_dep, learn_dep]
cohort_page_sources = files('tl-cohort-window.c')

cohort_page_dep = declare_dependency(
  link_with: static_library('tl-cohort-page', cohort_page_sources, dependencies: cohort_page_deps),
  include_directories: '.',
  dependencies: cohort_page_deps,
)
