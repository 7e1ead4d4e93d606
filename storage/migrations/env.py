"""Alembic runs this on the connection, and inside the transaction, that `storage.schema` hands it."""

from alembic import context

from storage.schema import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
