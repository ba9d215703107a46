"""The commands and their options."""

import argparse
import textwrap
from itertools import takewhile
from typing import Any, NoReturn

from minimax import __version__
from minimax.games.errors import InputError


class _PrintChecker(argparse.Action):
    """Like --version, it needs no other argument."""

    def __init__(self, option_strings: list[str], dest: str, help: str) -> None:
        super().__init__(option_strings, dest, nargs=0, default=argparse.SUPPRESS, help=help)

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.resources import files

        print(files("minimax.solvers.checker").joinpath("standalone.py").read_text("utf-8"), end="")
        parser.exit()


#: Keywords for argparse.
Settings = dict[str, Any]
_GAME = "a family (see `minimax list`) with its parameters as options, a .toml or .json file, or file.py:name"
_PRIOR = (
    "hardest, uniform (over the inputs of all lengths), iid (uniform in each round), classical, random, random:SEED, "
    "file.py:name, or a .json, .csv or .xlsx file"
)
#: A switch may have a value, in case a user's game has an attribute of its name.
_SWITCH: Settings = {"nargs": "?", "const": True, "metavar": "true"}
_OPTIONS: dict[str, Settings] = {
    "--model": {"help": "randomized, deterministic or fractional"},
    "--grid": {"metavar": "G", "help": "fractional answers in multiples of 1/G"},
    "--no-symmetry": {"dest": "symmetry", "action": "store_false", "help": "do not reduce by the game's symmetries"},
    "--backend": {"help": "highs (proved), or pulp: the textbook program in floating point"},
    "--figure": {"metavar": "FILE", "help": "also draw the result, as .png, .svg or .pdf"},
    "--rule": {"help": "capped (the default), plain, or doubling: guess and double OPT"},
    "--tie-break": {"help": "the optimum in hindsight: least-norm (the default), vertex, or file.py:function"},
    "--threshold": {"metavar": "E", "help": "play min(1, (M - E)+ / (1 - fE)); the paper has E = 1/(2f)"},
    "--seed": {"type": int, "help": "the seed of everything random (0)"},
    "--encoding": {"help": "the code page of a prior or a table of rules that is neither Unicode nor Windows-1252"},
    "--inequalities": {"action": "store_true", "help": "show both sides of the paper's martingale inequality"},
    "--samples": {"metavar": "N", "help": "estimate posterior matching from N random inputs"},
    "--all-rules": {**_SWITCH, "help": "print every rule of the strategy, and the whole adversary"},
    "--with-rules": {**_SWITCH, "help": "put the rules into the certificate, for `verify --print-checker`'s checker"},
    "--fit": {**_SWITCH, "help": "suggest a formula in the one swept number, and its limit"},
    "--budget": {"metavar": "N", "help": "how many steps the search for the worst prior takes (1000)"},
    "--algorithm": {
        "required": True,
        "help": "a name (see `minimax list FAMILY`), posterior-matching, file.py:function, a table of rules, or a "
        "certificate",
    },
    "--workers": {"metavar": "N", "help": "how many local processes to use (one per core)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on the Dask cluster at this address"},
    "--reference": {"type": float, "metavar": "VALUE", "help": "draw a line at this ratio in the figure"},
    "--gap": {"metavar": "G", "help": "stop once the proved bounds are at most G apart"},
    "--target": {"metavar": "R", "help": "stop once it is proved whether the ratio is strictly worse than R"},
    "--measure": {"help": "ratio (the default) or regret"},
    "--order": {"help": "adversarial (the default), or random: the requests of a multiset come in a random order"},
    "--predicted": {"metavar": "INPUT", "help": "the input that a prediction names; for ski rental, a number of days"},
    "--robustness": {"metavar": "R", "help": "keep the ratio R on all inputs, and do best on the predicted ones"},
    "--time-limit": {"type": float, "metavar": "SECONDS", "help": "stop then, with what has been proved so far"},
    "--max-size": {"type": float, "metavar": "N", "help": "the size limit (5e6)"},
    "--json": {"action": "store_true", "help": "print one JSON document"},
}
_PRIOR_MODEL = {"help": "fractional (the default, where the game has that form) or randomized"}
_AMONG: Settings = {"action": "append", "help": f"may be repeated; the adversary then picks one of these: {_PRIOR}"}
_CERTIFICATE = {"metavar": "FILE", "help": "save the certificate; compressed if FILE ends in .gz"}
_ENOUGH = "--gap --target"
_RULE = "--rule --threshold --tie-break"
_LIMITS = "--time-limit --max-size"
_QUESTION = "--measure --order --predicted --robustness"
#: Per command: what it does, its shared options, its own, and examples.
_COMMANDS: dict[str, tuple[str, str, dict[str, Settings], list[str]]] = {
    "list": ("the families and their parameters", "", {}, ["list", "list paging"]),
    "solve": (
        "the optimal ratio, the optimal strategy and the hardest prior",
        f"--model --grid --no-symmetry --backend --figure --all-rules --with-rules --encoding {_ENOUGH} {_QUESTION} "
        + _LIMITS,
        {
            "--out": _CERTIFICATE,
            "--prior": _AMONG,
            "--inputs": {"metavar": "FILE", "help": "allow only these inputs and their prefixes; weights are ignored"},
        },
        [
            "solve ski-rental --buy 4",
            "solve paging --pages 3 --cache 2 --weights 1,2,4 --horizon 5 --out proof.json",
            "solve bin-stretching --bins 3 --granularity 7 --target 19/16",
            "solve set-cover --model fractional --norm '{kind=top-k, k=2}'",
            "solve paging --prior iid --prior classical",
            "solve k-server --metric '0,3,4;3,0,5;4,5,0' --horizon inf",
        ],
    ),
    "search": (
        "ever harder priors, for a game that is too large to solve",
        f"--no-symmetry --figure --all-rules --with-rules --workers --scheduler --encoding {_LIMITS}",
        {
            "--from": {"dest": "from_", "metavar": "FILE", "help": "start from this prior or certificate"},
            "--target": {"metavar": "R", "help": "stop once a prior shows that the ratio is strictly worse than R"},
            "--out": _CERTIFICATE,
        },
        [
            "search bin-stretching --bins 4 --granularity 9 --time-limit 60 --out best.json",
            "search bin-stretching --bins 4 --granularity 9 --from best.json --out best.json",
        ],
    ),
    "frontier": (
        "the whole trade-off between robustness and consistency, for a prediction",
        f"--predicted --model --no-symmetry --figure {_LIMITS}",
        {},
        ["frontier ski-rental --buy 4 --predicted 8 --figure frontier.png"],
    ),
    "verify": (
        "check a saved certificate, without a solver",
        "--max-size",
        {"--print-checker": {"action": _PrintChecker, "help": "print a checker of one file that needs only Python"}},
        ["verify proof.json", "verify --print-checker > check.py"],
    ),
    "compare": (
        "posterior matching beside the Bayes and minimax ratios",
        f"{_RULE} --seed --budget --encoding --inequalities --samples --figure {_LIMITS}",
        {
            "--model": _PRIOR_MODEL,
            "--prior": {"action": "append", "help": f"worst, {_PRIOR}; may be repeated (hardest)"},
        },
        ["compare set-cover --prior hardest --prior uniform", "compare ski-rental --buy 4 --prior seasons.csv"],
    ),
    "bayes": (
        "the best algorithm that knows the prior, with E[ALG] and E[OPT]",
        f"--model --encoding {_LIMITS}",
        {"--prior": {"help": f"{_PRIOR} (hardest)"}},
        ["bayes paging --pages 3 --cache 2 --horizon 100 --prior iid", "bayes ski-rental --prior seasons.csv"],
    ),
    "worst-prior": (
        "search for the prior on which posterior matching does worst",
        f"--budget --seed {_RULE} {_LIMITS}",
        {
            "--model": _PRIOR_MODEL,
            "--out": {"metavar": "FILE", "help": "save the prior, as .json, .csv, .tsv or .xlsx"},
        },
        ["worst-prior paging --weights 1,2,4", "worst-prior set-cover --threshold 1/12 --budget 500 --seed 1"],
    ),
    "prior-free": (
        "a mixture of posterior-matching rules that needs no prior, with its exact ratio",
        f"{_RULE} --figure {_LIMITS}",
        {"--model": _PRIOR_MODEL, "--budget": {"metavar": "N", "help": "how many rules to try (200)"}},
        ["prior-free set-cover --sets 3 --figure rounds.png"],
    ),
    "evaluate": (
        "a given algorithm's exact ratio and worst input",
        f"--algorithm --model --grid --encoding --measure --order {_RULE} {_LIMITS}",
        {
            "--assume": {"metavar": "PRIOR", "help": "the prior that posterior-matching believes in"},
            "--prior": {"help": f"also its expected ratio on this prior: {_PRIOR}"},
            "--predicted": {"metavar": "INPUT", "help": "also its ratio on this input; `trusted` asks the game's hook"},
            "--adversary": {"help": "oblivious (the default), or adaptive: it sees the answers, and serves online"},
        },
        [
            "evaluate paging --algorithm lru --horizon inf",
            "evaluate ski-rental --algorithm my.py:coin",
            "evaluate set-cover --algorithm posterior-matching --assume uniform --prior classical",
        ],
    ),
    "sweep": (
        "a table of ratios over ranges of parameters (2..10, 2..10..2, 2,4,8, or a repeated option)",
        f"--no-symmetry --workers --scheduler --fit --figure --reference {_LIMITS}",
        {
            "--out": {
                "metavar": "FILE",
                "help": "save the table (.txt, .csv, .xlsx, .json, .tex, .md); a rerun resumes",
            },
            "--format": {"help": "text, csv, json, latex or markdown"},
        },
        [
            "sweep ski-rental --buy 2..20 --out ski.csv",
            "sweep ski-rental --buy 2..6 --model deterministic --fit",
            "sweep matching --offline 2..3 --model randomized,fractional",
            "sweep bin-stretching --granularity 3..9 --target 9/8 --certificates proofs",
            "sweep set-cover --sets 2,4,8,16 --prior classical --figure curves.png",
        ],
    ),
    "export": (
        "the game for Gambit, an LP solver or Graphviz, or the optimal rules as a table",
        f"--model --grid --no-symmetry {_LIMITS}",
        {
            "--out": {
                "metavar": "FILE",
                "required": True,
                "help": "ends in .efg, .mps, .lp, .dot, .csv or .xlsx",
            }
        },
        ["export matching --offline 2 --out matching.efg"],
    ),
    "explain": (
        "the two-sided proof in words, for a game or a certificate",
        f"--model --grid --no-symmetry {_QUESTION} {_LIMITS}",
        {
            "--prior": _AMONG,
            "--out": {"metavar": "FILE", "help": "save it (.txt, .md, .tex)"},
            "--format": {"help": "text, markdown or latex"},
        },
        ["explain ski-rental --buy 2", "explain proof.json --out proof.tex"],
    ),
    "report": (
        "one HTML page with experiments on Yao's principle",
        _LIMITS,
        {
            "--out": {"metavar": "FILE", "required": True, "help": "the page to write"},
            "--prior": {"help": "the adversary's first weights: a prior of at most 24 inputs"},
        },
        ["report ski-rental --buy 4 --out page.html"],
    ),
}

#: A sweep hands these to its rows like a game's parameters, so that they can be swept, and a game's own attribute wins.
_ROW_OPTIONS = {
    "options of each row; any but --certificates may be swept": f"--model --grid {_ENOUGH} {_QUESTION} --certificates",
    "with a prior, each row is a `compare`": f"--prior {_RULE} --samples --seed --budget --encoding",
}
_ONLY_IN_ROWS: dict[str, Settings] = {
    "--certificates": {"metavar": "FOLDER", "help": "save each row's certificate there"},
    "--prior": {"help": f"worst, {_PRIOR}"},
}


class _Once(argparse.Action):
    """Stores an option's value. A second, different one is refused, where argparse would drop the first."""

    def __call__(
        self, parser: argparse.ArgumentParser, found: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        earlier = getattr(found, self.dest)
        if earlier not in (None, value):
            hint = "; `compare` takes several" if flag == "--prior" else ""
            raise InputError(f"{flag} is given twice, as {earlier} and as {value}{hint}")
        setattr(found, self.dest, value)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _examples(lines: list[str]) -> Settings:
    epilog = "examples:\n" + "\n".join(f"  minimax {line}" for line in lines)
    return {"epilog": epilog, "formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}


def build() -> tuple[Parser, dict[str, Parser]]:
    firsts = [examples[0] for *_, examples in _COMMANDS.values()]
    about = "Exact optimal competitive ratios of small online problems, proved from both sides."
    parser = Parser(prog="minimax", description=about, **_examples(firsts))
    parser.add_argument("--version", action="version", version=f"minimax {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    commands = {}
    for name, (purpose, shared, own, examples) in _COMMANDS.items():
        commands[name] = command = subparsers.add_parser(name, help=purpose, description=purpose, **_examples(examples))
        if name == "list":
            command.add_argument("subject", metavar="FAMILY", nargs="?")
        else:
            command.add_argument(
                "subject", metavar="FILE" if name == "verify" else "GAME", help=None if name == "verify" else _GAME
            )
        for flag, settings in (own | {flag: _OPTIONS[flag] for flag in (*shared.split(), "--json")}).items():
            command.add_argument(flag, **{"action": _Once, **settings})
    for title, flags in _ROW_OPTIONS.items():
        commands["sweep"].add_argument_group(title, "\n".join(map(_row_option_help, flags.split())))
    return parser, commands


def _row_option_help(flag: str) -> str:
    settings = {**_OPTIONS, **_ONLY_IN_ROWS}[flag]
    usage = f"{flag} {settings.get('metavar', flag[2:].upper().replace('-', '_'))}"
    return textwrap.fill(settings["help"], 78, initial_indent=f"{usage:21} ", subsequent_indent=" " * 22)


def split_parameters(command: Parser, words: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The command's own words, and the game's parameters: every other `--name value`."""
    own = list[str]()
    parameters = dict[str, list[str]]()
    rest = iter(words)
    with_value = [flag for flag, action in command._option_string_actions.items() if action.nargs != 0]
    # The parameter that the last words gave, and whether the game has been named.
    last = None
    subject = False
    for word in rest:
        flag, equals, value = word.partition("=")
        if not word.startswith("--"):
            if last and subject and word != "-h":
                listed = ",".join([parameters[last][-1], word, *takewhile(lambda w: not w.startswith("--"), rest)])
                raise InputError(
                    f"unrecognized argument {word!r}; a list is one word, as in --{last.replace('_', '-')} {listed}"
                )
            subject = subject or not own or own[-1] not in with_value
            own.append(word)
            continue
        known = flag.replace("_", "-")
        if known in command._option_string_actions:
            own.append(known + equals + value)
            last = None
            continue
        if not equals and (value := next(rest, "--")).startswith("--"):
            raise InputError(f"{flag} is no option of this command, and as a game's parameter it needs a value")
        last = flag[2:].replace("-", "_")
        parameters.setdefault(last, []).append(value)
    if not subject:  # a switch that stands before the game has taken it for its value
        own.sort(key=lambda word: _OPTIONS.get(word, {}).get("nargs") == "?")
    return own, parameters
