library_sources += files(
  'grid.c',
  'message.c',
  'rows.c',
  'satellite.c',
  'signal.c',
  'state.c',
)
