# The unit tests. Those of whole programs are in system/, for pytest; scripts/test runs both.
check = dependency('check', required: get_option('tests'))
if not check.found()
  subdir_done()
endif

subdir('unit')
support = static_library('test_support', support_sources, dependencies: [cairn, check])
foreach source : test_sources
  name = source.split('.')[0]
  program = executable(name, 'unit' / source, link_with: [support, nodes], dependencies: [cairn, check])
  test(name, program, timeout: 600, env: {'CAIRN_DATA': meson.project_source_root() / '../shared/data'})
endforeach

subdir('fuzz')
