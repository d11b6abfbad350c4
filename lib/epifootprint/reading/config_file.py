"""Config files in YAML or JSON, in any usual encoding."""

import json
from contextlib import suppress
from typing import Any

import yaml

from ..core.refusals import Refusal, naming
from .cells import FilePath
from .formats.decoding import decode
from .formats.files import checked_path, read_bytes


class _Loader(yaml.SafeLoader):
    """YAML that neither drops a repeated key nor reads 010 as eight."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        # The tag !!map can stand before anything, which YAML then refuses.
        pairs = node.value if isinstance(node, yaml.MappingNode) else []
        keys = [key.value for key, _ in pairs]
        for position, (key, _) in enumerate(pairs):
            if key.value in keys[:position]:
                line = key.start_mark.line + 1
                raise Refusal(
                    f"line {line} gives {key.value} a second time", "Keep one", kind="repeated"
                )
        return super().construct_mapping(node, deep)

    def construct_unless_altered(self, node: yaml.ScalarNode) -> object:
        """A value stays text, for the config's own rules to read, unless it prints as typed."""
        with suppress(ValueError, LookupError, AttributeError):  # as for `!!bool x`
            value = yaml.SafeLoader.yaml_constructors[node.tag](self, node)
            if isinstance(value, int | float) and str(value).lower() == node.value:
                return value
        return node.value

    def fetch_more_tokens(self) -> Any:
        try:
            return super().fetch_more_tokens()
        except (ValueError, OverflowError):  # as for the escape "\U00110000"
            problem = "found a number that is too large"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.get_mark()) from None


for _kind in ("int", "float", "bool", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_kind}", _Loader.construct_unless_altered)


def read_config(path: FilePath, example: str = "population: 50000") -> dict[str, Any]:
    """The keys of a config file. A fault raises one `Refusal` with the file and the line."""
    remedy = f"Write a key and its value on each line, such as `{example}`"
    file = checked_path(path, "a YAML file")
    with naming(path):
        data = read_bytes(file, "a YAML file")
        try:
            text = decode(data)
        except Refusal:
            raise Refusal(
                "the text cannot be decoded", "Save the file in UTF-8", kind="unreadable"
            ) from None
        try:
            values = yaml.load(_as_yaml(text), _Loader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            place = f"line {mark.line + 1}" if mark else "the file"
            problem = getattr(error, "problem", None) or "an unexpected character"
            raise Refusal(
                f"{place} is not valid YAML ({problem})",
                f"{remedy}, and indent with spaces",
                kind="unreadable",
            ) from None
        except RecursionError:
            raise Refusal("the values are nested too deeply", remedy, kind="too_large") from None
        if not isinstance(values, dict | None):
            raise Refusal("the file has no keys", remedy, kind="unsuitable")
        return values or {}


def _as_yaml(text: str) -> str:
    """JSON is YAML, except that it may be indented with tabs. No string in JSON holds one."""
    try:
        json.loads(text)
    except ValueError:
        return text
    return text.replace("\t", " ")
