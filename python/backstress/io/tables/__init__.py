"""Reading and writing tables: load histories, test records and results."""

from backstress.io.tables._channels import Channels, is_bookkeeping, read_channels
from backstress.io.tables._encoding import as_utf8, wide_encoding
from backstress.io.tables._history import Control, HistoryOptions, read_history, table_options
from backstress.io.tables._lives import read_lives
from backstress.io.tables._memory import MemoryColumns
from backstress.io.tables._reader import Columns, TableOptions, open_columns, read_table
from backstress.io.tables._record import NoRecordError, RecordTable, holds_record, record_in
from backstress.io.tables._rpc import is_rpc
from backstress.io.tables._spellings import COUNTERS, axes_called, symmetric
from backstress.io.tables._steps import read_steps
from backstress.io.tables._table import Heading, Table
from backstress.io.tables._units import is_megapascal
from backstress.io.tables._writer import write_csv

__all__ = [
    "COUNTERS",
    "Channels",
    "Columns",
    "Control",
    "Heading",
    "HistoryOptions",
    "MemoryColumns",
    "NoRecordError",
    "RecordTable",
    "Table",
    "TableOptions",
    "as_utf8",
    "axes_called",
    "holds_record",
    "is_bookkeeping",
    "is_megapascal",
    "is_rpc",
    "open_columns",
    "read_channels",
    "read_history",
    "read_lives",
    "read_steps",
    "read_table",
    "record_in",
    "symmetric",
    "table_options",
    "wide_encoding",
    "write_csv",
]
