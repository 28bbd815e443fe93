library_sources += files(
  'calibration_file.c',
  'calibrator.c',
  'carrier.c',
  'ccd.c',
  'channels.c',
  'consistency.c',
  'executive.c',
  'overbound.c',
  'readings.c',
  'rover_divergence.c',
  'service.c',
  'thresholds.c',
)
