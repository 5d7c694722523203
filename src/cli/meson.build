cli_deps = [learn_dep, plot_dep, store_dep]
cli_sources = files(
  'tl-cli.c',
  'tl-main.c',
)
