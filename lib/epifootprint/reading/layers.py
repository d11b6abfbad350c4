"""Size tables for the command and the workflow, which take one per layer."""

from ..sizes import Sizes
from .size_table import read_size_table

OPTIONS = ("counts", "max_size", "column")


def read_layer(layer: str, path: str, settings: object) -> tuple[Sizes, list[str]]:
    """The sizes of the layer "household" or "workplace", and lines that say how they were read.

    The table's options are attributes of `settings`, such as `workplace_counts`.
    """
    try:
        table = read_size_table(path, *(getattr(settings, f"{layer}_{name}") for name in OPTIONS))
    except ValueError as error:
        reason = str(error).replace("the option ", f"the option {layer}_")
        raise ValueError(f"{layer}s: {reason}") from None
    sizes = table.sizes
    reading = (
        f"{path} counts {table.counts}. Mean size {sizes.mean:.4g}, "
        f"variance {sizes.variance:.4g}, largest {sizes.max_size}."
    )
    return sizes, [f"{layer}s: {line}" for line in (reading, *table.warnings)]
