node_sources += files(
  'radar.c',
  'radar_biasd.c',
  'relay.c',
  'report.c',
  'roster.c',
  'store.c',
)
programs += {'radar-biasd': files('main.c')}
