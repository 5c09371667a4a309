"""The `coexscale` command."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from coexscale.drafting import command as init
from coexscale.errors import InputError
from coexscale.inputs.messages import counted
from coexscale.orchestration.example import copy_example
from coexscale.settings import project_root
from coexscale.version import __version__

_COMMANDLESS_FLAGS = ("-h", "--help", "--version")
_CONFIGS = ("config.yaml", "config/config.yaml")
_JSON_RESULTS = ("run.json", "versions.json", "organism.json")
_FIGURE_FORMATS = (".pdf", ".svg", ".png")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0].startswith("-") and words[0] not in _COMMANDLESS_FLAGS:
        words.insert(0, "run")
    parser = _parser()
    parsed, passed_on = parser.parse_known_args(words)
    try:
        if parsed.command in ("run", "example"):
            from coexscale.orchestration.launch import launch  # the others need no Snakemake

            return launch(snakemake_command(words[1:], parsed.command == "example")[3:])
        if passed_on:
            parser.error(f"unrecognised arguments: {' '.join(passed_on)}")
        return {"init": _init, "export": _export, "plot": _plot}[parsed.command](parsed)
    except BrokenPipeError:  # as when piped into `head`
        return 0
    except (InputError, OSError) as error:
        print(f"coexscale: ERROR: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="coexscale", description="Test and cluster the genes of expression time courses."
    )
    parser.add_argument("--version", action="version", version=f"coexscale {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init.add_arguments(commands.add_parser("init", help="draft a study from expression tables"))
    for name, purpose in (
        ("run", "run the study of --configfile, or else of ./config.yaml"),
        ("example", "run the simulated example in this folder"),
    ):
        passing = (
            "Other flags and targets go to Snakemake, and `--verbose` shows its output. "
            "`--profile slurm` is built in."
        )
        commands.add_parser(
            name, help=purpose, description=f"{purpose}. {passing}", allow_abbrev=False
        )
    export = commands.add_parser("export", help="write a clustering with a number of clusters")
    export.add_argument("outdir", type=Path, help="the results of a finished run")
    _add_counts(export, is_required=True)
    source = export.add_mutually_exclusive_group(required=True)
    source.add_argument("--condition", help="a condition, by name or folder")
    source.add_argument("--modules", action="store_true", help="the clusters across all conditions")
    export.add_argument("--distance", help="default: the first in the config")
    export.add_argument("--variant", default="undirected")
    export.add_argument("--output", type=Path, help="a TSV file (default: standard output)")
    plot = commands.add_parser("plot", help="redraw the overview figure of a finished run")
    plot.add_argument("outdir", type=Path, help="the results of a finished run")
    _add_counts(plot, is_required=False)
    plot.add_argument(
        "--subclusters", type=int, metavar="CLUSTER", help="draw the subclusters of one cluster"
    )
    for flag, form, purpose in (
        ("--names", "CLUSTER=NAME", "your own names, in place of the patterns"),
        ("--colours", "CONDITION=COLOUR", "such as WT=black KO=#CC3311"),
    ):
        plot.add_argument(flag, type=_pair, nargs="+", default=[], metavar=form, help=purpose)
    plot.add_argument("--order", nargs="+", default=[], metavar="CONDITION", help="left to right")
    plot.add_argument("--condition", help="draw the clusters of this condition alone")
    plot.add_argument("--genes", nargs="+", default=[], help="ids or symbols to mark")
    plot.add_argument(
        "--output", type=Path, nargs="+", help="PDF, SVG or PNG files (default: in OUTDIR/figures)"
    )
    return parser


def _add_counts(parser: argparse.ArgumentParser, is_required: bool) -> None:
    count = parser.add_mutually_exclusive_group(required=is_required)
    count.add_argument(
        "--clusters", type=int, metavar="N", help="the clustering nearest to N clusters"
    )
    count.add_argument("--exactly", type=int, metavar="N", help="exactly N clusters")


def _pair(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not (key and value):
        raise argparse.ArgumentTypeError(f"write `{text}` with an equals sign, as in 1=Early")
    return key, value


def snakemake_command(words: Sequence[str], example: bool) -> list[str]:
    """Snakemake's command line: the defaults that the user left open, then the user's words."""
    root, words = project_root(), _with_targets_first(words)
    given = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    given.add_argument("--configfile", "--configfiles", nargs="+", default=[])
    given.add_argument("--directory", "-d", type=Path, default=Path())
    given.add_argument("--config", "-C", nargs="*", default=[])
    given.add_argument("--cores", "-c", "--jobs", "-j", "--executor", "-e", nargs="?", const=True)
    given.add_argument("--profile")
    known = given.parse_known_args(words)[0]
    for file in known.configfile:
        _require_config(Path(file))
    if known.profile == "slurm" and not Path("slurm").is_dir():
        place = words.index("--profile") if "--profile" in words else words.index("--profile=slurm")
        words[place : place + 1 + ("--profile" in words)] = [f"--profile={root}/profiles/slurm"]
    defaults = [] if known.cores or known.profile else ["--cores=all"]
    if example:
        if known.configfile:
            raise InputError("`example` has its own config. Change settings with `--config`.")
        copy_example(known.directory)
        defaults.append(f"--configfile={root}/config/config.yaml")
    elif not known.configfile and not any(c.startswith("samples=") for c in known.config):
        configs = [path for name in _CONFIGS if (path := known.directory / name).is_file()]
        if not configs:
            print(
                "coexscale: there is no config.yaml here, so this runs the example.",
                file=sys.stderr,
            )
            return snakemake_command(words, example=True)
        defaults.append(f"--configfile={_require_config(configs[0])}")
    return [sys.executable, "-m", "snakemake", f"--snakefile={root}/Snakefile", *defaults, *words]


def _with_targets_first(words: Sequence[str]) -> list[str]:
    """Snakemake would take a target that follows `--configfile x` or `--config a=b` for a value."""
    targets, others, flag = [], list[str](), ""
    for word in words:
        if word.startswith("-"):
            flag = word
        elif others and others[-1] != flag and not _IS_VALUE.get(flag, bool)(word):
            targets.append(word)
            continue
        others.append(word)
    return [*targets, *others]


def _is_config(word: str) -> bool:
    path = Path(word)
    return path.suffix.lower() in (".yaml", ".yml", ".json") and path.name not in _JSON_RESULTS


_IS_VALUE: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(("--configfile", "--configfiles"), _is_config),
    **dict.fromkeys(("--config", "-C"), lambda word: "=" in word),
}


def _require_config(path: Path) -> Path:
    """Snakemake would end in a traceback on a config that is missing or is no YAML."""
    import yaml

    try:
        config = yaml.load(path.read_bytes(), yaml.BaseLoader)
    except FileNotFoundError:
        raise InputError(
            f"{path} does not exist. Name a config, or draft one with `coexscale init`."
        ) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{path}{line} is no valid YAML. Check its indents, colons and quotes."
        ) from None
    if not isinstance(config, dict | None):
        raise InputError(f"{path} is no config. Write a line `key: value` for each setting.")
    return path


def _init(arguments: argparse.Namespace) -> int:
    from coexscale.pipeline.study.checking import review_study  # `--help` need not wait for numpy
    from coexscale.text.notes import warning_lines

    return init.run(arguments, review_study, warning_lines)


def _export(arguments: argparse.Namespace) -> int:
    from coexscale.api.run import Run  # so that the other commands start at once
    from coexscale.pipeline.answer.choice import Chooser
    from coexscale.results.spreadsheets import print_tsv_rows
    from coexscale.results.writing import write
    from coexscale.text.reasons import reason

    for flag in ("clusters", "exactly"):
        if (count := getattr(arguments, flag)) is not None and count < 1:
            raise InputError(f"`--{flag}` is {count}. Ask for 1 or more.")
    run, sweep = Run(arguments.outdir), []
    if not arguments.modules:
        sweep = [
            run.named(arguments.condition),
            arguments.distance or run.distances[0],
            arguments.variant,
        ]
    clustering = run.clustering(*sweep) if sweep else run.modules()
    partition = clustering.nearest(arguments.clusters or arguments.exactly)
    scale = partition.attrs
    kind = "a selected clustering" if scale["selected"] else "not a selected clustering"
    summary = f"{scale['n_clusters']} clusters at Markov time {scale['markov_time']:.4g}, {kind}."
    if arguments.exactly:
        exact = Chooser(run, *sweep).choose(exactly=arguments.exactly)
        partition, summary = clustering.per_gene(exact), reason(exact.facts)
    rows = [("gene", *partition.columns), *partition.itertuples(name=None)]
    if arguments.output:
        write(arguments.output, rows)
    else:
        print_tsv_rows(sys.stdout, rows)
    print(f"coexscale: {summary}", file=sys.stderr)
    return 0


def _plot(arguments: argparse.Namespace) -> int:
    from coexscale.api import chosen_answer, draw_answer, load
    from coexscale.results.writing import write
    from coexscale.text.reasons import reason

    for path in arguments.output or ():
        if path.suffix.lower() not in _FIGURE_FORMATS:
            raise InputError(f"{path} names no format. End it in {', '.join(_FIGURE_FORMATS)}.")
    run = load(arguments.outdir)
    answer = chosen_answer(run, arguments.clusters, arguments.exactly, arguments.condition)
    colours = dict(f"{key}={value}".rsplit("=", 1) for key, value in arguments.colours)
    parent, names = arguments.subclusters, dict(arguments.names)
    figure, notes = draw_answer(answer, arguments.genes, parent, names, colours, arguments.order)
    if arguments.exactly:
        print(f"coexscale: {reason(answer.facts)}", file=sys.stderr)
    for note in notes:
        print(f"coexscale: WARNING: {note}", file=sys.stderr)
    count = len(answer.within())
    only = run.conditions[0] if len(run.conditions) == 1 else None
    subject = Path(run.folder_of(answer.condition or only)).name
    name = f"overview_{subject}_k{count}{f'_within{parent}' * bool(parent)}"
    name += "_marked" * bool(arguments.genes)
    paths = arguments.output or [arguments.outdir / f"figures/{name}{s}" for s in _FIGURE_FORMATS]
    for path in paths:
        write(path, figure.write)
    drawn = (
        counted(len(answer.within(str(parent))), "subcluster")
        if parent
        else counted(count, "cluster")
    )
    print(f"coexscale: drew {drawn} in {', '.join(map(str, paths))}", file=sys.stderr)
    return 0
