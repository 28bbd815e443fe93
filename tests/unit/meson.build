support_sources = files(
  'oracle.c',
  'unit.c',
)

# Each is a program of its own.
test_sources = [
  'test_core.c',
  'test_filters.c',
  'test_fusion.c',
  'test_geodesy.c',
  'test_mask.c',
  'test_mhss.c',
  'test_navigation.c',
  'test_node.c',
  'test_orbits.c',
  'test_radar_calibrator.c',
  'test_radar_formats.c',
  'test_risk.c',
  'test_round_trips.c',
  'test_sbas.c',
  'test_sorter.c',
  'test_table.c',
  'test_threat_encounter.c',
  'test_timescale.c',
]
