node_sources += files(
  'access.c',
  'broker.c',
  'forwarder.c',
  'latecomers.c',
  'settings.c',
  'warden.c',
)
programs += {'busd': files('main.c')}
