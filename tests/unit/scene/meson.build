unit_tests += {'scene/items': [scene_dep], 'scene/live': [scene_dep], 'scene/paint': [scene_dep]}
