profile_files = files(
  'panels/ld7032-60x32.conf',
  'panels/sh1106-128x64.conf',
  'panels/sh1107-128x128.conf',
  'panels/sh1107-64x128.conf',
  'panels/spd0301-72x32.conf',
  'panels/ssd1305-128x32.conf',
  'panels/ssd1306-128x32.conf',
  'panels/ssd1306-128x64.conf',
  'panels/ssd1306-64x32.conf',
  'panels/ssd1306-64x48.conf',
  'panels/ssd1306-72x40.conf',
  'panels/ssd1306-96x16.conf',
  'panels/ssd1309-128x64.conf',
  'panels/ssd1309-htm154.conf',
  'panels/ssd1309-leg128642.conf',
  'panels/ssd1315-128x64.conf',
)

builtin_profiles = custom_target(
  input: profile_files,
  output: 'builtin_profiles.c',
  command: [embed, 'builtin_profiles', '@OUTPUT@', '@INPUT@'],
)

# To read and copy from: the daemon has them compiled in.
install_data(profile_files, install_dir: get_option('datadir') / 'oledd' / 'panels')

install_subdir('screens', install_dir: get_option('datadir') / 'oledd')
