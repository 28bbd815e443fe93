library_sources += files(
  'bias.c',
  'calibrator.c',
  'echoes.c',
  'fit.c',
  'match.c',
  'model.c',
  'noise.c',
  'picture.c',
  'review.c',
  'search.c',
  'watch.c',
)
