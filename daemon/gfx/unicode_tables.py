#!/usr/bin/env python3
"""Prints the tables of unicode.c, from the Unicode data that comes with Python."""

import itertools
import unicodedata


def print_compositions() -> None:
    pairs = []
    for code in range(0x10000):
        parts = unicodedata.decomposition(chr(code)).split()
        if len(parts) == 2 and "<" not in parts[0] and unicodedata.is_normalized("NFC", chr(code)):
            pairs.append((int(parts[0], 16), int(parts[1], 16), code))
    print("static const struct composition compositions[] = {")
    for base, mark, both in sorted(pairs):
        print(f"\t{{ {base:#x}, {mark:#x}, {both:#x} }},")
    print("};")


def kind_of(code: int) -> str:
    category = unicodedata.category(chr(code))
    if category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(chr(code), ""):
        return "UNSEEN"
    if category in ("Mn", "Me"):
        return "MARK"
    return "SPACING"


def print_ranges() -> None:
    print("static const struct range ranges[] = {")
    for kind, group in itertools.groupby([*range(0x20000), *range(0xE0000, 0xE0200)], kind_of):
        codes = list(group)
        if kind != "SPACING":
            print(f"\t{{ {codes[0]:#x}, {codes[-1]:#x}, KIND_{kind} }},")
    print("};")


print_compositions()
print_ranges()
