"""Tables of numbers as people save them. The caller says which columns it wants, in what units."""

from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.reading import read_table
from mallotus.coupler._readers.tables.table import Record, Table

__all__ = ["Column", "Record", "Table", "Wide", "read_table"]
