#!/usr/bin/env python3
"""Prints reports/search.md: what `wmin search` finds, and how it decodes beside the paper's choice."""

import command
from command import Record

ERRORS = 1000

# A code's size, and an Eb/N0 in dB at which the better families fail about once in a thousand frames.
SIZES = [("-N 64 -K 32", 3.75), ("-N 64 -K 48", 5.0), ("-N 128 -K 64", 3.0), ("-N 128 -K 64 --construction rm", 2.75)]

# A family, the search, and the fields that it varies.
SEARCHES = [
    ("pac", "taps --max-degree 12", ["taps"]),
    ("ps-pac", "taps --max-degree 12", ["taps"]),
    ("ps-pac", "alpha", ["alpha"]),
    ("ps-pac", "alpha --max-degree 9", ["alpha", "taps"]),
    ("ps-pac", "alpha --by bler", ["alpha"]),
    ("ps-pac", "alpha --max-degree 9 --by bler", ["alpha", "taps"]),
    ("crc-polar", "crc --degree 11", ["crc"]),
]


def wmin(arguments: str) -> Record:
    """The first record that a command prints."""
    return command.wmin(arguments)[0]


def simulated(flags: str, ebn0: float) -> Record:
    return wmin(f"simulate {flags} --ebn0 {ebn0} --errors {ERRORS}")["points"][0]


def cells(counted: Record, fields: list[str], point: Record) -> str:
    choice = ", ".join(f"α {counted['definition'][field]}" if field == "alpha" else counted["definition"][field] for field in fields)
    return f"{choice} | {counted['d_min']}, {counted['a_dmin']} | {point['bler']:.2e}"


def verdict(paper: Record, best: Record) -> str:
    if best["bler_high"] < paper["bler_low"]:
        return "better"
    return "**worse**" if best["bler_low"] > paper["bler_high"] else "alike"


def main() -> None:
    print("# The best precoders by count and by error rate, beside the paper's\n")
    print("Made by `scripts/search_report.py`. Each count is exhaustive, and the first-ranked candidate is shown.")
    print("[`wmin design`](designs.md) also chooses the information set.")
    print(f"BLER is with L = 32, to {ERRORS} errors; two codes are alike if their 95% intervals overlap.")
    print("The last column is the share of the winner's errors in which the list lost the sent word.")
    verdicts: list[tuple[str, float, bool, bool]] = []
    for size, ebn0 in SIZES:
        print(f"\n## `{size}` at {ebn0} dB\n")
        print("| family | search | the paper's | d, A | BLER | the best | d, A | BLER | it decodes | type I |")
        print("|---|---|---|--:|--:|---|--:|--:|---|--:|")
        for family, search, fields in SEARCHES:
            code = f"--family {family} {size}"
            aim = f"--ebn0 {ebn0} --top 1" if "bler" in search else ""
            paper, best = wmin(f"count {code}"), wmin(f"search {search} {code} {aim}")
            chosen = " ".join(f"--{field} {best[field]}" for field in fields)
            before, after = simulated(code, ebn0), simulated(f"{code} {chosen}", ebn0)
            lost = after["type_i"] / after["errors"]
            verdicts.append((verdict(before, after), lost, bool(aim), "decode worse" in str(best["notes"])))
            print(f"| {family} | `{search}` | {cells(paper, fields, before)} | {cells(best, fields, after)} | {verdicts[-1][0]} | {lost:.0%} |")
    for name, by_bler in [("count", False), ("error rate", True)]:
        own = [(outcome, lost, warned) for outcome, lost, aimed, warned in verdicts if aimed == by_bler]
        worse = [(lost, warned) for outcome, lost, warned in own if outcome == "**worse**"]
        better = sum(outcome == "better" for outcome, _, _ in own)
        print(f"\nOf the {len(own)} winners by {name}, {better} decode better than the paper's choice and {len(worse)} worse.")
        if worse:
            print(f"In the worse ones, at least {min(worse)[0]:.0%} of the errors are of type I, which a count does not predict.")
            print(f"The search warns of {sum(warned for _, warned in worse)} of them.")


if __name__ == "__main__":
    main()
