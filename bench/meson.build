benchmarks = {
  'bus': files('bus.c'),
  'ins': files('ins.c'),
  'mhss': files('mhss.c', '../tests/unit/oracle.c'),
  'radar_accuracy': files('radar_accuracy.c'),
  'radar_speed': files('radar_speed.c'),
  'sigma_phi': files('sigma_phi.c'),
}
