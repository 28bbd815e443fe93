node_sources += files(
  'advice.c',
  'barometer.c',
  'broadcast.c',
  'broadcast_rtcm2.c',
  'broadcast_rtcm3.c',
  'gnss_refd.c',
  'location.c',
  'receiver.c',
  'report.c',
  'station.c',
)
programs += {'gnss-refd': files('main.c')}
