"""Where a reader finds what there was no room for."""

from typing import NamedTuple


class Elsewhere(NamedTuple):
    rules: str
    plan: str
    inputs: str
    digits: str


ON_THE_COMMAND_LINE = Elsewhere(
    rules="--all-rules prints every rule",
    plan="`solve --all-rules` prints it",
    inputs="--json lists them all",
    digits="--json has all",
)
#: For a document, whose reader has no command line.
IN_THE_CERTIFICATE = Elsewhere(
    rules="the certificate holds the whole strategy",
    plan="the certificate holds it",
    inputs="the certificate holds them all",
    digits="its fraction has",
)
