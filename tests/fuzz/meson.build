# scripts/fuzz builds this with clang. In other builds it is only compiled, to keep it sound.
fuzz_sources = files(
  '../../tools/cairn/mhss.c',
  '../../tools/cairn/site_nodes.c',
  'bus_target.c',
  'checksums.c',
  'format_target.c',
  'host_target.c',
  'main.c',
  'ntrip_target.c',
  'parser_targets.c',
  'sbas_target.c',
)
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  executable('fuzz', fuzz_sources, link_with: nodes, dependencies: cairn, link_args: '-fsanitize=fuzzer')
else
  static_library('fuzz', fuzz_sources, dependencies: cairn)
endif
