"""The two-sided proof of a hidden game's value, in words."""

from minimax.games.values.numbers import swapped_for_gains
from minimax.results.hidden_result import HiddenResult
from minimax.solvers.checker.hidden import chooser, expected_cost
from minimax.teaching.proof_text import first_rows
from minimax.text.documents import Block, Heading, Table, short, without_repeats
from minimax.text.elsewhere import IN_THE_CERTIFICATE

_RULES = 40


def hidden_proof(result: HiddenResult) -> list[Block]:
    solved = result._solved
    value = short(result.upper)
    sides = swapped_for_gains(solved.rules.direction, "Upper bound", "Lower bound")
    noun = "prior" if result._among else "world"
    blocks: list[Block] = [Heading("The claim"), result._summary()]
    if solved.proof.choices is not None:
        blocks.append(Heading(f"{sides[0]}: a strategy that achieves {value}"))
        blocks += result._strategy_blocks(_RULES, IN_THE_CERTIFICATE)
        blocks += [f"Played against each {noun}, it does no worse than that:", _costs(result, noun)]
    if not solved.prior:
        return [
            *blocks,
            Heading(f"{sides[1]}: no deterministic algorithm beats {value}"),
            "Without coins and without chance, each world leads an algorithm along one path. A search tries every "
            "action in every situation, and finds for each algorithm a world in which it does no better than this.",
        ]
    sign = solved.rules.sign
    opt = sum(mass * solved.opts[world] for world, mass in solved.prior.items())
    return [
        *blocks,
        Heading(f"{sides[1]}: chances that force {value}"),
        f"The adversary draws the {noun} with these chances. The algorithm is told the chances, but not the draw.",
        result._prior_table(_RULES, IN_THE_CERTIFICATE),
        f"The best reply, found by backward induction on what it has seen, has E[ALG] = {short(sign * solved.reply)} "
        f"against E[OPT] = {short(sign * opt)}. An algorithm that keeps a bound against every {noun} also keeps it on "
        "average. So none beats the best reply's: this is Yao's principle.",
    ]


def _costs(result: HiddenResult, noun: str) -> Table:
    """The worlds of the hardest prior come first; they are tight."""
    solved = result._solved
    rules = solved.rules
    assert solved.proof.choices is not None
    choose = chooser(rules, solved.proof.choices)
    rows = []
    for world in {**solved.prior, **solved.opts}:
        cost = expected_cost(rules, world, choose, 0)
        opt = solved.opts[world]
        score = short(rules.score(cost, opt)) if opt or not rules.question.is_ratio else "-"
        rows.append([result._world_words(world), short(rules.sign * cost), short(rules.sign * opt), score])
    header = [noun, "E[ALG]", "E[OPT]" if result._among else "OPT", rules.question.noun]
    return without_repeats(Table(header, first_rows(rows)))
