"""The limits on input, far above real use. docs/input.md states them."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000  # of an xlsx file
ROWS = 200_000
COLUMNS = 500
CELLS = 5_000_000
CELL_CHARACTERS = 10_000
LINE_CHARACTERS = 100_000
TITLE_ROWS = 100
YAML_BYTES = 1_000_000
YAML_NODES = 200_000  # with aliases expanded
NESTING = 20
