"""Tables of numbers as people save them. The caller says which columns it wants, in what units."""

from mallotus.coupler.io._tables.columns import Column, Wide
from mallotus.coupler.io._tables.reading import read_table
from mallotus.coupler.io._tables.table import Record, Table

__all__ = ["Column", "Record", "Table", "Wide", "read_table"]
