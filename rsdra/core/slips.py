"""This module names the usual slips in typed numbers: units, per cent, commas and pasted characters.

These functions only explain text that has been refused. They never decide what is accepted.
"""

import re
import unicodedata

_LONGEST_NUMBER = 200
_TO_TYPE = {
    **dict.fromkeys("‐‑‒–—―−", "a plain -"),
    **dict.fromkeys("×·⋅∙•∗✕", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("“”„‘’‚«»″′", 'straight quotes ("), not curly ones'),
    "√": "sqrt(…)",
}
_NUMBER = r"(?<![\w.])(?>(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)"
_UNIT = re.compile(
    r"(?!(?-i:[Mn])$)(?:[kMG]?Pa|[kM]?N(?:[cm]?m|s)?|[mc]?m|[kp]s[if]|[kp]lf|pcf|kips?|lb[fs]?|kgf?|tf|tonnes?|tons?"
    r"|in|inch|inches|ft|sec|ms|Hz|rad|deg|gal)[2-4²³⁴]?",
    re.IGNORECASE,
)
_WORD_AFTER_NUMBER = re.compile(rf"({_NUMBER})\s*(°|[^\W\d²³⁴]\w*)")
_PER_CENT = re.compile(rf"({_NUMBER})\s*(?:%|％|per ?cent\b)(?!\s*[\w(])")
_POWER_OF_TEN = re.compile(rf"({_NUMBER})\s*[x×·⋅*]\s*10(?:\^\(?([-−–+]?\d+)|([⁻⁺]?[⁰¹²³⁴-⁹]+))")
_IN_GROUPS = re.compile(r"(?<![\w.])[1-9]\d{0,2}(?:[\s'’]\d{3})+(?!\d)")
_BARE = (
    "rsdra converts none, so write the number alone, in the study's `units` "
    "(a time in seconds, an intensity in g)"
)


def in_number(text: str) -> str:
    """Say why this text is not a number, or return nothing if it shows no usual slip."""
    if len(text) > _LONGEST_NUMBER:
        return ""
    if slip := in_arithmetic(text):
        return slip
    if re.fullmatch(r"""(["']).*\1""", text) and reads_as_number(text[1:-1]):
        return "leave the quotes out"
    if found := re.fullmatch(rf"\s*[-+]?{_NUMBER}\s*([^\W\d]\w*)[\w/^]*\s*", text):
        return f"{found[1]!r} cannot follow the number; if it is a unit, {_BARE}"
    return in_commas(text) if re.fullmatch(r"[-+\d.,eE\s]+", text) else ""


def in_arithmetic(text: str) -> str:
    """Name a unit, a percentage, digits in groups or a pasted character within a number or an expression."""
    if found := _POWER_OF_TEN.search(text):
        power = re.sub("[−–]", "-", unicodedata.normalize("NFKC", found[2] or found[3]))
        return f"write {found[0]!r} as {found[1].replace(',', '.')}e{power}"
    if found := _PER_CENT.search(text):
        fraction = float(found[1].replace(",", ".")) / 100
        return f"write a percentage as a fraction: {found[1]} % is {fraction:.12g}"
    for found in _WORD_AFTER_NUMBER.finditer(text):
        if slip := as_unit(found[2]):
            return slip
    if found := _IN_GROUPS.search(text):
        return f"{found[0]!r} has its digits in groups; one number has no separators between its thousands"
    return in_characters(text)


def in_product(text: str) -> str:
    """Name a word that follows a number in an expression, which may be a factor or a unit."""
    if not (found := _WORD_AFTER_NUMBER.search(text)):
        return ""
    return f"a product needs a * after {found[1]}; if {found[2][:20]!r} is a unit, {_BARE}"


def as_unit(word: str) -> str:
    """Say that this word is a unit, if it is a usual one."""
    if word in ("°", "deg"):
        return "angles are bare numbers in radians, so write degrees times pi / 180"
    return f"{word!r} looks like a unit; {_BARE}" if _UNIT.fullmatch(word) else ""


def in_commas(text: str) -> str:
    """Name a comma between two digits, in text where it cannot separate two values."""
    if not (found := re.search(r"(?<![\d.,])[\d.]+(?:,[\d.]+)+", text)):
        return ""
    number = found[0][:40]
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?|[\d.]+\.\d{3},\d+", number):
        return f"{number!r} has a comma; write a decimal point, and no separators between the thousands"
    if not re.fullmatch(r"\d+,\d+", number):
        return ""
    return f"{number!r} has a decimal comma; write {number.replace(',', '.')}"


def in_characters(text: str) -> str:
    """Name the first character that a word processor or a web page puts in place of a plain one."""
    for character in text:
        if character.isascii():
            continue
        name = unicodedata.name(character, "character").lower()
        plain = unicodedata.normalize("NFKC", character)
        if character in _TO_TYPE:
            remedy = f"type {_TO_TYPE[character]}"
        elif name.startswith("superscript"):
            remedy = "write a power as **"
        elif name.startswith("fullwidth") or plain == " ":
            remedy = f"type a plain {plain!r}"
        elif unicodedata.category(character) == "Cf":
            remedy = "it is invisible, so type the text anew"
        else:
            continue
        return f"{character!r} is a pasted {name} (U+{ord(character):04X}); {remedy}"
    return ""


def with_slip(cause: str, slip: str) -> str:
    """Follow a refusal with the slip that explains it, if there is one."""
    return f"{cause}: {slip}" if slip else cause


def reads_as_number(text: str) -> bool:
    """Say whether this text is a number in plain digits."""
    return text.isascii() and "," not in text and bool(re.fullmatch(rf"[-+]?{_NUMBER}", text.strip()))
