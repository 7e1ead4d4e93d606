"""The column type of a code's size, which is exact up to 2^64."""

from decimal import Decimal
from typing import Any

from sqlalchemy import Dialect, Integer, Numeric, TypeDecorator
from sqlalchemy.types import TypeEngine

# There are 2^64 words of 32 letters, a number of 20 digits or 9 bytes.
_DIGITS = 20
_BYTES = 9
_SQLITE_INTEGER_END = 2**63


class Size(TypeDecorator[int]):
    """NUMERIC on Postgres. On SQLite an integer, and a big-endian BLOB once that would overflow.

    SQLite sorts every BLOB after every number, and BLOBs byte by byte, so sizes still compare rightly in SQL.
    """

    impl = Integer
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        return dialect.type_descriptor(Numeric(_DIGITS, 0) if dialect.name == "postgresql" else Integer())

    def process_bind_param(self, value: int | None, dialect: Dialect) -> int | bytes | None:
        if dialect.name == "sqlite" and value is not None and value >= _SQLITE_INTEGER_END:
            return value.to_bytes(_BYTES, "big")
        return value

    def process_result_value(self, value: int | bytes | Decimal | None, dialect: Dialect) -> int | None:
        if isinstance(value, bytes):
            return int.from_bytes(value, "big")
        return None if value is None else int(value)
