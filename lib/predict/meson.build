library_sources += files(
  'forecast.c',
  'orbits.c',
  'tally.c',
)
