# Our own readers of foreign bytes, and the way from a picture to one bit.
picture_dep = declare_dependency(
  link_with: static_library(
    'picture',
    'image/dither.c',
    'image/exif.c',
    'image/picture.c',
    'image/pnm.c',
    'image/reel.c',
    'image/scale.c',
    'image/tone.c',
    dependencies: proto_dep,
    gnu_symbol_visibility: 'hidden',
  ),
  dependencies: proto_dep,
)

codecs_dep = declare_dependency(
  sources: files('image/codecs.c', 'image/codecs_gif.c', 'image/codecs_jpeg.c', 'image/codecs_png.c'),
  dependencies: [picture_dep, dependency('libpng'), dependency('libjpeg'), cc.find_library('gif')],
)

codecs_folder = get_option('libdir') / 'oledd'
oledctl_codecs = shared_module(
  'oledctl-codecs',
  name_prefix: '',
  dependencies: codecs_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: codecs_folder,
)

# oledctl finds its libraries from where it is, so that an installed tree can be moved.
prefix_from_program = '.'
foreach part : get_option('bindir').split('/')
  prefix_from_program = prefix_from_program / '..'
endforeach
prefix_from_program = prefix_from_program.substring(2)
library_path = '$ORIGIN' / prefix_from_program / get_option('libdir')

scrollback_dep = declare_dependency(
  link_with: static_library('scrollback', 'escapes.c', 'scrollback.c', dependencies: proto_dep),
  dependencies: proto_dep,
)

oledctl = executable(
  'oledctl',
  'arguments.c',
  'card.c',
  'commands/image.c',
  'commands/power.c',
  'commands/screens.c',
  'commands/screenshot.c',
  'commands/settings.c',
  'commands/setup.c',
  'commands/status.c',
  'commands/stream.c',
  'commands/tail.c',
  'commands/test.c',
  'commands/text.c',
  'commands/update.c',
  'commands/watch.c',
  'commands/wear.c',
  'drawing.c',
  'export.c',
  'files.c',
  'follow.c',
  'help.c',
  'loader.c',
  'main.c',
  'output.c',
  'preview.c',
  'setup/ask.c',
  'setup/child.c',
  'setup/choose.c',
  'setup/daemon.c',
  'setup/mend.c',
  'setup/plan.c',
  'setup/service.c',
  'setup/store.c',
  'setup/survey.c',
  'setup/trial.c',
  'showing.c',
  'table.c',
  custom_target(
    input: '../../proto/io.oledd.varlink',
    output: 'update_interface.c',
    command: [embed, 'update_interface', '@OUTPUT@', '@INPUT@'],
  ),
  c_args: [
    '-DCODECS_FILE="oledctl-codecs.so"',
    '-DCODECS_FOLDER="@0@"'.format(get_option('prefix') / codecs_folder),
    '-DCODECS_FOLDER_FROM_PROGRAM="@0@"'.format(prefix_from_program / codecs_folder),
    '-DDAEMON_FROM_PROGRAM="@0@"'.format(prefix_from_program / get_option('sbindir') / 'oledd'),
    '-DDAEMON_FROM_BUILT_PROGRAM="../../daemon/service/oledd"',
  ],
  dependencies: [olectl_dep, picture_dep, scrollback_dep, dependency('dl')],
  link_depends: oledctl_codecs,
  install: true,
  install_rpath: get_option('prefix') == '/usr' ? '' : library_path,
)

install_data(
  'completion/oledctl.bash',
  rename: 'oledctl',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
install_data('completion/_oledctl', install_dir: get_option('datadir') / 'zsh/site-functions')
