"""Config files in YAML, in any usual encoding."""

import re
from typing import Any

import yaml

from .cells import FilePath
from .decoding import decode
from .files import read_bytes
from .refusals import naming

_EXAMPLE = "Write a key and its value on each line, such as `population: 50000`"


class _Loader(yaml.SafeLoader):
    """YAML that neither drops a repeated key nor reads 010 as eight."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        keys = [key.value for key, _ in node.value]
        for position, (key, _) in enumerate(node.value):
            if key.value in keys[:position]:
                line = key.start_mark.line + 1
                raise ValueError(f"line {line} gives {key.value} a second time. Keep one")
        return super().construct_mapping(node, deep)

    def construct_whole_or_text(self, node: yaml.ScalarNode) -> object:
        """Anything but plain digits stays text, for the config's own rules to read."""
        return int(node.value) if re.fullmatch(r"[-+]?\d{1,100}", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_whole_or_text)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_whole_or_text)


def read_config(path: FilePath) -> dict[str, Any]:
    """The keys of a config file. A fault raises one ValueError with the file and the line."""
    with naming(path):
        data = read_bytes(path, "a YAML file")
        try:
            text = decode(data)
        except ValueError:
            raise ValueError("the text cannot be decoded. Save the file in UTF-8") from None
        try:
            values = yaml.load(text, _Loader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            place = f"line {mark.line + 1}" if mark else "the file"
            problem = getattr(error, "problem", None) or "an unexpected character"
            raise ValueError(
                f"{place} is not valid YAML ({problem}). {_EXAMPLE}, and indent with spaces"
            ) from None
        if not isinstance(values, dict | None):
            raise ValueError(f"the file has no keys. {_EXAMPLE}")
        return values or {}
