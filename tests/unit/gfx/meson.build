unit_tests += {'gfx/shapes': [gfx_dep], 'gfx/text': [gfx_dep]}
