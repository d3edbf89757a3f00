"""One header cell: the column it names and the units it gives."""

# ruff: noqa: RUF001
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import UnitError
from mallotus.coupler._readers.tables.columns import Column

TOTAL = Column("total", "sum, totals, totalt, i alt, all, alle, всего, итого, сумма")
MEAN = Column(
    "mean", "average, avg, annual, årsmiddel, gjennomsnitt, snitt, middel, среднее, средняя"
)

_SPELLINGS = {
    "thousand": "thousands tusen tusener тыс тысяч тысячи",
    "million": "millions millioner mill mln млн",
    "billion": "billions milliarder milliard mrd bn млрд",
    "t": "t tonnes tonne tonn т тонн тонны",
    "kt": "kilotonnes kilotonn кт",
    "kg": "кг",
    "g": "г гр",
    "cm": "см",
    "mm": "мм",
    "degC": "c с degc celsius цельсия",
    "K": "k degk",
    "yr": "y a year years yrs år год года лет",
    "percent": "% pct prosent",
    "1": "individuals ind fish stk individer экз шт proportion fraction andel доля",
    "": "in i в of x deg degree degrees grader град",
}
_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_TOKEN = re.compile(r"(?<=[^\W\d])\^?-\d|\d+(?:e\d+)?|[^\W\d_]+|[%/]", re.I)
_POWER_OF_TEN = re.compile(r"(?<!\d)10(?:\^|\*\*|e\+?)(\d\d?)", re.I)  # 10e9 is meant as 10^9
_NUMBERED = re.compile(
    r"(?:[ax]|>=|≥)? ?(\d{1,3})(?:[.,]0+)?(?![\d,]|[.-]\d)[ _]*(?:\+|plus|p\b)?(.*)", re.I
)
_OF_A_LABEL = re.compile(  # `3 years`, `10 and older`, and a year class as in `1 (2006)`
    r"^[ _.]*(years?|yr|år|года?|лет)?[ _.]*(and older|[(/] ?(?:19|20)\d\d\)?$)?", re.I
)
_PLUS_GROUP = re.compile(r"(?:\+|x\.|plus+)[ _.-]*(?:gp|grp|group|gruppe)?|gp\+", re.I)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def tidy(header: str) -> str:
    """A header with `camelCase` and superscripts spelled out. Its case stays, for its units."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda m: "^" + m[0].translate(_RAISED), header)
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).translate(str.maketrans("ёЁ", "еЕ"))
    return " ".join(text.split()).lstrip("#'\" ")


def after_name(header: str, column: Column) -> str | None:
    """What follows the column's name in a tidy header; None if it starts with another name."""
    if not (found := _name_pattern(tuple(column.names)).match(header)):
        return None
    # A name may end in its units, as `catch_kt` does, and so leave the bracket of `catch (kt)`.
    return header[found.end() :].lstrip(" _.,:)]").rstrip(" _.,:*")


def alternatives(column: Column) -> list[Column]:
    """The column under each of its `otherwise` names, which implies its own units or none."""
    found = re.findall(r"\s*([^,(]+)(?:\(([^)]*)\))?", column.otherwise)
    return [Column(name.strip(), implied=units or None) for name, units in found if name.strip()]


def named(header: str, columns: Sequence[Column]) -> list[tuple[Column, str]]:
    """The columns whose name covers most of a tidy header, each with what follows the name."""
    found = [(c, rest) for c in columns if (rest := after_name(header, c)) is not None]
    return [(c, rest) for c, rest in found if len(rest) == min(len(r) for _, r in found)]


@cache
def _name_pattern(names: tuple[str, ...]) -> re.Pattern[str]:
    letters = sorted((re.sub(r"[\W_]", "", name) for name in names), key=len, reverse=True)
    choices = "|".join(r"[\W_]*".join(name) for name in letters)
    return re.compile(rf"(?:{choices})(?![^\W\d_])", re.I)


def units_in(text: str, wanted: str) -> str:
    """The end of a tidy header as units that convert to those wanted; else a UnitError."""
    if text.strip("()[] ") == wanted:
        return wanted
    if "delta_" in wanted:  # for a temperature, it would be a sign of anomalies
        text = text.replace("delta_", "")
    text = _POWER_OF_TEN.sub(r"1e\1", re.sub(r"(?<=\d)[ ,](?=000)|(?<=000)[sS]\b", "", text))
    text = re.sub(r"\b[kK] (?=[tT])", "1000 ", text)
    tokens = _TOKEN.findall(re.sub(r"(?<!\d)000", "1000", text))
    if any(t[0].isdigit() and not re.fullmatch(r"1(0*|e\d\d?)", t, re.I) for t in tokens):
        raise UnitError("Only a power of ten can scale a column.")
    spelled = re.sub(r" (?=\^?-)", "", " ".join(map(_unit, tokens))).strip()
    spelled = re.sub(r"\bthousand\b", "1e3", spelled) or "1"
    units.conversion(spelled, wanted)
    return spelled


def _unit(token: str) -> str:
    """Case counts where it tells mega from milli, and is forgiven elsewhere."""
    if (word := token.casefold()) in _WORDS:
        return _WORDS[word]
    if token == "M":
        return "million"
    if word != "mm" and (token.startswith("Mt") or not word.startswith("mt")):
        with suppress(UnitError):
            return units.check(token)
    if token == "MG" or word.startswith("mt"):
        raise UnitError(
            f"{token!r} is ambiguous: write 'kg', 't' for tonnes, or 'Mt' for millions."
        )
    return word


def units_in_title(title: str, wanted: str) -> set[str]:
    """Fitting units that a title gives in brackets, or at its end after 'in' or a comma."""
    text, found = tidy(title), set()
    phrases = re.findall(r"[(\[]([^()\[\]]+)[)\]]", text)
    for phrase in phrases + re.findall(r"(?:\b(?:in|i|в)|[,:]) ([^,:()]+)$", text, re.I):
        try:
            found.add(units_in(phrase, wanted))
        except UnitError:
            continue  # other words
    return found - {"1"}  # the mark of a footnote


def label_in(header: str, column: Column) -> tuple[int, str] | None:
    """The label that heads a wide table's column, as in `Age 5+` or `May`, and what follows it."""
    text = after_name(header, column) or header
    if found := _NUMBERED.fullmatch(text):
        return int(found[1]), _OF_A_LABEL.sub("", found[2])
    found = re.fullmatch(r"([^\W\d_]+)[ _.]*(.*)", text)
    if found and found[1].casefold() in column.labels:
        return column.labels[found[1].casefold()], found[2]
    return None


def is_plus_group(text: str, column: Column) -> bool:
    """Whether a header or a cell stands for all that is above the highest label."""
    return column.plus_group and bool(_PLUS_GROUP.fullmatch(after_name(text, column) or text))


def agreed(stated: set[str], wanted: str) -> str | None:
    """The units that a title and a total both give, if any."""
    if len({units.conversion(spelled, wanted) for spelled in stated}) > 1:
        raise UnitError(f"The file gives both {' and '.join(map(repr, sorted(stated)))}.")
    return min(stated, default=None)
