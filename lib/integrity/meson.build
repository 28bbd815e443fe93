library_sources += files(
  'exclusion.c',
  'fault_free.c',
  'fault_modes.c',
  'gnss_problem.c',
  'height.c',
  'level.c',
  'methods.c',
  'mhss.c',
  'profile.c',
  'subsets.c',
  'transmitters.c',
)
