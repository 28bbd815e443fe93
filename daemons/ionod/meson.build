node_sources += files(
  'fetcher.c',
  'iono_station.c',
  'ionod.c',
  'reports.c',
  'space_weather.c',
  'station_pair.c',
  'weather_source.c',
)
programs += {'ionod': files('main.c')}
