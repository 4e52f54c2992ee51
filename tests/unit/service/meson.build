unit_tests += {'service/display': [display_dep], 'service/screens': [display_dep]}
