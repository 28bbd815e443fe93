node_sources += files(
  'alarm_book.c',
  'api.c',
  'board.c',
  'buildings.c',
  'digest.c',
  'http.c',
  'layout.c',
  'metrics.c',
  'routes.c',
  'webd.c',
)
programs += {'webd': files('main.c')}
