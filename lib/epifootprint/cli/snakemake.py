"""`python -m epifootprint.cli.snakemake …` is what `./run snakemake …` runs."""

import sys

from ..core.refusals import Refusal
from .launch import launch

if __name__ == "__main__":
    try:
        launch(sys.argv[1:])
    except Refusal as error:
        print(f"Bad config: {str(error).rstrip('.')}.", file=sys.stderr)
        sys.exit(2)
