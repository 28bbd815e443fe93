node_sources += files(
  'preamble.c',
  'recordd.c',
  'shelf.c',
)
programs += {'recordd': files('main.c')}
