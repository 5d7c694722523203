# What later versions deprecate is still the only way in GTK 4.8 and libadwaita 1.2.
app_version_args = ['-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8', '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2']
dialogs_deps = [adwaita_dep, charts_dep, gtk_dep, report_dep]
dialogs_sources = files(
  'tl-annotation-dialog.c',
  'tl-attach-dialog.c',
  'tl-attachment.c',
  'tl-card-dialog.c',
  'tl-chart-view.c',
  'tl-check-dialog.c',
  'tl-chooser.c',
  'tl-compare-dialog.c',
  'tl-deletion-plot.c',
  'tl-errand.c',
  'tl-export-dialog.c',
  'tl-export.c',
  'tl-import-dialog.c',
  'tl-import-form.c',
  'tl-library-pane.c',
  'tl-model-column.c',
  'tl-network-guess.c',
  'tl-notes-pane.c',
  'tl-notice.c',
  'tl-patient-prompt.c',
  'tl-plates-dialog.c',
  'tl-preview.c',
  'tl-report-dialog.c',
  'tl-results-prompts.c',
  'tl-search.c',
  'tl-session-prompts.c',
  'tl-session-row.c',
  'tl-session-text.c',
  'tl-session-transfer.c',
  'tl-subject.c',
  'tl-typed.c',
  'tl-widgets.c',
)
dialogs_sources += gnome.compile_resources(
  'tl-dialog-resources',
  'dialogs.gresource.xml',
  source_dir: meson.project_source_root() / 'ui' / 'dialogs',
  c_name: 'tl_dialog',
)

dialogs_dep = declare_dependency(
  link_with: static_library(
    'tl-dialogs',
    dialogs_sources,
    c_args: app_version_args,
    dependencies: dialogs_deps,
  ),
  include_directories: '.',
  dependencies: dialogs_deps,
)
