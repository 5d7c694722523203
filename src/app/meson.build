subdir('dialogs')
subdir('cohort')

app_deps = [cohort_page_dep, dialogs_dep, learn_dep]
app_includes = include_directories('.', 'panes', 'viewer', 'views')
app_sources = files(
  'panes/tl-annotation-list.c',
  'panes/tl-annotations-pane.c',
  'panes/tl-evidence-pane.c',
  'panes/tl-explain-actions.c',
  'panes/tl-explain-bar.c',
  'panes/tl-findings-list.c',
  'panes/tl-model-button.c',
  'panes/tl-notice-bar.c',
  'panes/tl-page-bar.c',
  'panes/tl-recent-button.c',
  'panes/tl-recording-pane.c',
  'panes/tl-result-pane.c',
  'tl-analyzer.c',
  'tl-annotation-actions.c',
  'tl-application.c',
  'tl-autosave.c',
  'tl-bindings.c',
  'tl-document.c',
  'tl-heart.c',
  'tl-job.c',
  'tl-model-catalog.c',
  'tl-navigation.c',
  'tl-opener.c',
  'tl-preferences.c',
  'tl-prompts.c',
  'tl-review-actions.c',
  'tl-review-page.c',
  'tl-selection-display.c',
  'tl-selection.c',
  'tl-view-state.c',
  'tl-welcome-page.c',
  'tl-window.c',
  'viewer/tl-montage-dialog.c',
  'viewer/tl-screen.c',
  'viewer/tl-spectrum-dialog.c',
  'viewer/tl-time-prompt.c',
  'viewer/tl-view-actions.c',
  'viewer/tl-view-menus.c',
  'views/tl-input-view.c',
  'views/tl-overview-view.c',
  'views/tl-plot-gestures.c',
  'views/tl-plot-loader.c',
  'views/tl-plot-view.c',
  'views/tl-scalogram-view.c',
  'views/tl-scalp-view.c',
  'views/tl-trace-view.c',
)

# Linked whole: nothing refers to the resources but their constructor.
app_dep = declare_dependency(
  link_whole: static_library(
    'tl-app',
    app_sources,
    app_resources,
    c_args: app_version_args,
    include_directories: app_includes,
    dependencies: app_deps,
  ),
  include_directories: app_includes,
  dependencies: app_deps,
)
app_main = files('tl-main.c')
