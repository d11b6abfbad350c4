"""`epifootprint reproduce`."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..core.folders import is_writable
from ..core.refusals import Refusal
from .bundle import workflow_root
from .launch import CONFIG_FLAGS, launch, split_values

_PLACEMENT_FLAGS = ("-c", "--cores", "-j", "--jobs", "-e", "--executor", "--profile")


class KeepingSeparator(TyperCommand):
    """Hands on a `--` too. Without it, `--config` would take the targets after it for entries."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args else len(args)
        super().parse_args(ctx, args[:end])
        ctx.args += args[end:]
        return ctx.args


def reproduce(
    context: typer.Context,
    quick: Annotated[
        bool, typer.Option("--quick", help="Use a few small epidemics, and write to results/quick.")
    ] = False,
) -> None:
    """Run the article's study, or one of your own, and write it to the current folder.

    All other options and targets go to Snakemake, which uses every core unless told otherwise.

    Example: epifootprint reproduce --quick --configfile my_study.yaml
    """
    if not is_writable(Path.cwd()):
        raise Refusal(
            f"{Path.cwd()} cannot be written to",
            "Run this in the folder for the results",
            kind="unwritable",
        )
    # Snakemake and numba keep caches, by default in the home folder.
    if not is_writable(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")):
        os.environ["XDG_CACHE_HOME"] = str(Path.cwd() / ".cache")
    launch(snakemake_arguments(context.args, quick))


def snakemake_arguments(given: list[str], quick: bool) -> list[str]:
    root = workflow_root()
    arguments = [_shipped_if_absent(argument, root) for argument in split_values(given)]

    ours = ["--snakefile", str(root / "Snakefile")]
    if not any(argument.startswith(_PLACEMENT_FLAGS) for argument in arguments):
        ours = ["--cores", "all", *ours]
    if quick:
        # Later files prevail.
        overlay = str(root / "config/quick.yaml")
        lists = [index for index, argument in enumerate(arguments) if argument in CONFIG_FLAGS]
        if lists:
            arguments.insert(lists[0] + 1, overlay)
        else:
            ours = ["--configfile", overlay, *ours]
    return [*ours, *arguments]


def _shipped_if_absent(argument: str, root: Path) -> str:
    """Let the manual's `config/…` and `workflow/profiles/…` work outside the checkout."""
    if argument.startswith(("config/", "workflow/profiles/")) and not Path(argument).exists():
        return str(root / argument) if (root / argument).exists() else argument
    return argument
