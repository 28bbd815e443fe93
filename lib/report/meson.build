library_sources += files(
  'assets.c',
  'html.c',
  'markup.c',
  'performance.c',
  'trace.c',
  'truth.c',
)
