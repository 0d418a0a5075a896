"""DuckDB: schema, migrations, writes, queries and bundles. All SQL is here."""
