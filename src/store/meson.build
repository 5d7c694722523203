store_deps = [events_dep, sqlite_dep, zlib_dep]
store_sources = files(
  'tl-analysis-read.c',
  'tl-analysis-write.c',
  'tl-annotation-read.c',
  'tl-annotation-write.c',
  'tl-annotation.c',
  'tl-library-open.c',
  'tl-library-transfer.c',
  'tl-library.c',
  'tl-remarks-rows.c',
  'tl-remarks.c',
  'tl-review-open.c',
  'tl-review.c',
  'tl-schema.c',
  'tl-session-file.c',
  'tl-session-read.c',
  'tl-session-write.c',
  'tl-session.c',
  'tl-sql.c',
  'tl-store.c',
  'tl-stored.c',
)

store_dep = declare_dependency(
  link_with: static_library('tl-store', store_sources, dependencies: store_deps),
  include_directories: '.',
  dependencies: store_deps,
)
