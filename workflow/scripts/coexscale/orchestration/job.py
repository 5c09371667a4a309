"""The frame around every rule's script: its log, and errors without a traceback."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from coexscale.errors import InputError
from coexscale.orchestration import startup

startup.collect_rarely()  # here, since a script imports its stage next


@contextmanager
def job(snakemake: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Give the inputs, params and outputs. Warnings and errors go to the terminal as well."""
    to_file = logging.FileHandler(snakemake.log[0], mode="w", encoding="utf-8")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    to_terminal = logging.StreamHandler()
    to_terminal.setLevel(logging.WARNING)
    to_terminal.setFormatter(logging.Formatter("coexscale: %(levelname)s: %(message)s"))
    log = logging.getLogger("coexscale")
    log.setLevel(logging.INFO)
    log.handlers = [to_file, to_terminal]
    log.propagate = False
    log.info("started %s", snakemake.rule)
    startup.settle_optional_imports()
    try:
        yield snakemake.input, snakemake.params, snakemake.output
    except InputError as error:
        log.error("%s", error)
        sys.exit(1)
    except Exception:
        log.exception("%s failed", snakemake.rule)
        sys.exit(1)
    log.info("finished")
    startup.skip_last_collection()
