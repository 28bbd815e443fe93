node_sources += files(
  'backlog.c',
  'fusiond.c',
  'heading_report.c',
  'imu_input.c',
  'second_antenna.c',
  'track_message.c',
  'vehicle_gnss.c',
  'vehicle_report.c',
  'vehicle_unit.c',
  'walker_unit.c',
)
programs += {'fusiond': files('main.c')}
