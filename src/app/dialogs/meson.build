dialogs_deps = [adwaita_dep, gtk_dep, plot_dep, store_dep]
dialogs_sources = files(
)

dialogs_dep = declare_dependency(
  link_with: static_library('tl-dialogs', dialogs_sources, dependencies: dialogs_deps),
  include_directories: '.',
  dependencies: dialogs_deps,
)
