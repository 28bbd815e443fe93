project(
  'cairn',
  'c',
  version: '0.1.0',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

compiler = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DCAIRN_VERSION="@0@"'.format(meson.project_version()),
  # No code reads errno after a maths function, and without it sqrt is one instruction.
  '-fno-math-errno',
  # Lets the few loops that are marked add up in any order. It links no OpenMP library.
  '-fopenmp-simd',
  language: 'c',
)
strict = [
  '-Wconversion',
  '-Wdouble-promotion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wpedantic',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
]

# An integrator's daemon links the first of these lists; Cairn's own programs link both.
node_packages = ['gsl', 'inih', 'libprotobuf-c', 'libsystemd', 'libuv', 'libzmq', 'zlib']
other_packages = ['jansson', 'libcurl', 'libmicrohttpd', 'libzstd']
libraries = [compiler.find_library('m'), compiler.find_library('csv'), dependency('threads')]
foreach package : node_packages + other_packages
  libraries += dependency(package)
endforeach

header_dir = get_option('includedir') / 'cairn'
generated_sources = []
generated_headers = []
subdir('proto/cairn/v1')
subdir('web')

daemons = ['busd', 'fusiond', 'gnss-refd', 'ionod', 'pld', 'radar-biasd', 'recordd', 'sensord', 'webd']
library_sources = []
node_sources = []
programs = {}
foreach folder : [
  'core',
  'formats',
  'fusion',
  'gnss',
  'integrity',
  'iono',
  'monitor',
  'node',
  'predict',
  'radar',
  'report',
  'sbas',
  'sim',
]
  subdir('lib' / folder)
endforeach
foreach daemon : daemons
  subdir('daemons' / daemon)
endforeach
subdir('tools/cairn')
subdir('bench')

# Generated code is not held to our warnings, so it is built apart and included as a system's.
includes = [include_directories('lib'), include_directories('proto', is_system: true)]
messages = static_library(
  'messages',
  generated_sources + generated_headers,
  include_directories: includes,
  dependencies: libraries,
)
libcairn = static_library(
  'cairn',
  library_sources + generated_headers,
  c_args: strict,
  include_directories: includes,
  link_whole: messages,
  dependencies: libraries,
  install: true,
)
cairn = declare_dependency(
  sources: generated_headers,
  include_directories: includes + [include_directories('daemons', 'tools')],
  link_with: libcairn,
  dependencies: libraries,
)
nodes = static_library('nodes', node_sources, c_args: strict, dependencies: cairn)

# The programs are built here, so that they lie side by side in the build folder.
programs += {'cairn': tool_sources}
built = {}
foreach name, sources : programs
  built += {
    name: executable(name, sources, c_args: strict, link_with: nodes, dependencies: cairn, install: true),
  }
endforeach

# What else is installed. See docs/installing.md.
data_dir = get_option('datadir') / 'cairn'
doc_dir = get_option('datadir') / 'doc/cairn'
install_data(proto_files, install_dir: data_dir / 'proto/cairn/v1')
install_subdir('docs', strip_directory: true, install_dir: doc_dir)
install_subdir('examples', install_dir: doc_dir)
install_subdir('config', strip_directory: true, install_dir: doc_dir / 'examples/config')
install_data('completion/cairn', install_dir: get_option('datadir') / 'bash-completion/completions')
subdir('systemd')

# The library is static, so what it links is what its users link.
import('pkgconfig').generate(
  name: 'cairn',
  description: 'Write a daemon for the Cairn bus',
  libraries: ['-L${libdir}', '-lcairn', '-lm', '-pthread'],
  requires: node_packages,
  subdirs: 'cairn',
  variables: {'protodir': '${prefix}' / data_dir / 'proto'},
)

described = [built['cairn']]
foreach daemon : daemons
  described += built[daemon]
endforeach
site_keys = executable('site_keys', 'man/site_keys.c', c_args: strict, dependencies: cairn)
if meson.can_run_host_binaries()
  meson.add_install_script(
    find_program('python3'), files('man/install.py'), meson.project_version(), get_option('mandir'),
    site_keys, described,
  )
endif

if not get_option('tests').disabled()
  subdir('tests')
endif

# Each is a program of its own: `meson compile -C build bench_NAME`.
foreach name, sources : benchmarks
  executable(
    'bench_' + name,
    sources,
    c_args: strict,
    link_with: nodes,
    dependencies: cairn,
    build_by_default: not get_option('tests').disabled(),
  )
endforeach
