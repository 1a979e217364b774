"""Read initial data from a file.

| module | job |
|---|---|
| `load` | `load_data`, which calls the others |
| `text`, `encoding`, `matlab` | get the columns of a text file, or an array of a MATLAB file |
| `layouts` | notice a table that holds several snapshots, or a field in several dimensions |
| `columns` | decide which columns hold the positions and which the values |
| `positions` | find the period from the positions, and move the samples to the grid |
| `end_point` | decide whether the last sample repeats the first |
"""
