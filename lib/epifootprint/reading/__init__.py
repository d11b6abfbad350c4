"""Tables as people save them.

`formats` turns a path into a grid of `cells`, and `spelling` reads single cells. Every kind of file
then shares four steps: `table` finds the header and selects the rows, `figures` settles the decimal
mark, `tidy` holds the figures in one form, and `groups` asks which series to read.

Each kind of table has its reader on top of these: `size_table` (with `sizes`), `counts` (with
`cases`), `household_study`, and `records` for fixed columns (`scenario_table`, `policy_table`).
"""

import yaml

from ..core.refusals import Message

# Programs save our warnings as they would any string, and YAML refuses a subclass that it was not
# told of. It is told here, since core/ does not import it, and every warning passes this layer.
for _dumper in (yaml.SafeDumper, yaml.Dumper):
    _dumper.add_multi_representer(Message, lambda dumper, text: dumper.represent_str(str(text)))
