node_sources += files(
  'altimeter.c',
  'answer.c',
  'coaster.c',
  'guard.c',
  'modes.c',
  'navigator.c',
  'pld.c',
  'rover.c',
  'sbas_service.c',
  'settings.c',
  'share.c',
  'source.c',
  'terrestrial.c',
  'traffic.c',
  'voice.c',
)
programs += {'pld': files('main.c')}
