proto_files = files(
  'advisory.proto',
  'alarm.proto',
  'barometer.proto',
  'corrections.proto',
  'ephemeris.proto',
  'header.proto',
  'heartbeat.proto',
  'integrity.proto',
  'ionosphere.proto',
  'monitors.proto',
  'motion_sensors.proto',
  'observations.proto',
  'prediction.proto',
  'radar.proto',
  'ranging.proto',
  'sbas.proto',
  'separation.proto',
  'track.proto',
)

foreach proto : proto_files
  generated = custom_target(
    input: proto,
    output: ['@BASENAME@.pb-c.c', '@BASENAME@.pb-c.h'],
    depend_files: proto_files,
    install: true,
    install_dir: [false, header_dir / 'cairn/v1'],
    command: [
      find_program('protoc-c'),
      '--proto_path', meson.project_source_root() / 'proto',
      '--c_out', meson.project_build_root() / 'proto',
      meson.current_source_dir() / '@PLAINNAME@',
    ],
  )
  generated_sources += generated[0]
  generated_headers += generated[1]
endforeach

generated_sources += custom_target(
  input: proto_files,
  output: 'catalog_table.c',
  capture: true,
  command: [find_program('python3'), files('../../catalog.py'), '@INPUT@'],
)
generated_sources += custom_target(
  input: proto_files,
  output: 'schema_table.c',
  capture: true,
  command: [find_program('python3'), files('../../schemas.py'), find_program('protoc'), '@INPUT@'],
)
