"""XML that repeats one element for each row, as that of ICES Standard Graphs does."""

import re
from collections import Counter
from xml.parsers import expat

import attrs

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.sheets import (
    MAX_COLUMNS,
    MAX_VALUES,
    Row,
    Sheet,
    check_limit,
    fault,
    listed,
)


@attrs.define
class _Element:
    name: str
    line: int
    parent: "_Element | None"
    text: list[str] = attrs.Factory(list)
    leaves: dict[str, str] = attrs.Factory(dict)
    is_leaf: bool = True


def is_xml(text: str) -> bool:
    """Whether a text starts as XML does."""
    return bool(re.match(r"\s*<(\?xml|\w[^<>]*>\s*<\w)", text))


def xml_sheet(source: str, text: str) -> Sheet:
    """A row for each element that has a year, with the facts of the element above it."""
    dated = [e for e in _elements(source, text) if "year" in map(str.casefold, e.leaves)]
    if not dated:
        raise DataError(
            f"{source} is an XML file with no element 'Year'. Save the table as CSV or xlsx."
        )
    ((name, _),) = Counter(element.name for element in dated).most_common(1)
    records = [e for e in dated if e.name == name]
    check_limit(
        source, max(len(e.parent.leaves) for e in records if e.parent), MAX_COLUMNS, "columns"
    )
    values = [(e.parent.leaves if e.parent else {}) | e.leaves for e in records]
    header = list(dict.fromkeys(name for each in values for name in each))
    check_limit(source, len(header) * len(values), MAX_VALUES, "values")
    rows = (
        Row(e.line, [v.get(n, "") for n in header]) for e, v in zip(records, values, strict=True)
    )
    return listed(source, None, [Row(0, header), *rows])


def _elements(source: str, text: str) -> list[_Element]:
    parser, found, path = expat.ParserCreate("utf-8"), [], [_Element("", 0, None)]

    def begin(name: str, _: object) -> None:
        path[-1].is_leaf = False
        path.append(_Element(name.rpartition(":")[2], parser.CurrentLineNumber, path[-1]))

    def end(_: str) -> None:
        if (element := path.pop()).is_leaf:
            path[-1].leaves[element.name] = "".join(element.text).strip()
        else:
            found.append(element)

    def refuse(*_: object) -> None:  # a few entities can unfold to gigabytes
        raise fault(source, parser.CurrentLineNumber, "an entity is declared. Write it out.")

    parser.StartElementHandler, parser.EndElementHandler = begin, end
    parser.CharacterDataHandler = lambda part: path[-1].text.append(part)
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged ({expat.ErrorString(error.code)}). Download it again."
        raise fault(source, error.lineno, cause) from None
    return found
