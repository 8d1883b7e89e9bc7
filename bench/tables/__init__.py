"""The one reader of people's tables, behind every `analyze`, import and specimen list.

A file becomes sheets of cells (`text_files`, `workbooks`). `search` finds the table in them, `matching` and `layout`
say which column is which, and `table` turns cells into numbers. Whatever a file leaves open is refused, with the
cell and the option that settles it.
"""

from bench.tables.choices import Choices
from bench.tables.matrix import Matrix, read_matrix
from bench.tables.reader import read_rows, read_table
from bench.tables.refusals import without_options
from bench.tables.table import FileTable

__all__ = ["Choices", "FileTable", "Matrix", "read_matrix", "read_rows", "read_table", "without_options"]
