io_deps = [base_dep, matio_dep, sndfile_dep, zlib_dep]
io_sources = files(
  'tl-channels.c',
  'tl-csv.c',
  'tl-edf-header.c',
  'tl-edf-plan.c',
  'tl-edf-writer.c',
  'tl-electrodes.c',
  'tl-file.c',
  'tl-import-settings.c',
  'tl-layout.c',
  'tl-open.c',
  'tl-reader.c',
  'tl-recording.c',
  'tl-rows.c',
  'tl-stream.c',
  'tl-text.c',
  'formats/tl-edf-events.c',
  'formats/tl-edf.c',
  'formats/tl-mat-file.c',
  'formats/tl-mat-guard.c',
  'formats/tl-mat.c',
  'formats/tl-sound-file.c',
  'formats/tl-sound.c',
)

io_dep = declare_dependency(
  link_with: static_library('tl-io', io_sources, dependencies: io_deps),
  include_directories: '.',
  dependencies: io_deps,
)
