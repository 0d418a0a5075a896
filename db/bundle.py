"""The bundle: a zip with a manifest and a Parquet file for each table. Its version is the schema's."""

import hashlib
import json
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import IO, Any, Literal

import duckdb

from mlgcp.db import schema
from mlgcp.db.connection import TIMEOUT, Connection, scratch
from mlgcp.db.public import public_table
from mlgcp.db.run_filter import RunFilter, count_runs
from mlgcp.db.suites import HELD_NOW
from mlgcp.db.waiting_runs import reading_all
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError

Graphs = Literal["none", "ours", "all"]
"""Which graphs go with the runs. `ours` leaves out the original benchmark's."""

FORMAT = "mlgcp-bundle"
MAX_BYTES = 2**30
"""A bundle's files may take this much together once they are unpacked."""
MAX_ROWS = 5_000_000
MAX_MEMORY = "3GB"
"""A bundle's tables may take this much once they are read, since Parquet too can unpack to far more than its size."""

_CHOSEN = "(FROM runs SEMI JOIN chosen USING (id))"
CHOSEN_CONTENT = {
    "instances": f"FROM instances WHERE hash IN (SELECT instance FROM {_CHOSEN}) ORDER BY hash",
    "runs": f"FROM {_CHOSEN} ORDER BY finished_at",
    "planned": f"""
        SELECT * REPLACE ('' AS file, false AS redo) FROM planned
        WHERE id IN (SELECT plan FROM {HELD_NOW} SEMI JOIN chosen USING (id)) AND suite IN (FROM suites) ORDER BY ALL
    """,
    "replaced": "FROM replaced WHERE successor IN (FROM chosen) ORDER BY ALL",
}
"""The query for each table but `graphs`. The queries read the tables `chosen` (runs' ids) and `suites`."""
_TABLES = (*CHOSEN_CONTENT, "graphs")
_GRAPHS = {"all": "true", "none": "false", "ours": f"family <> '{originals.FAMILY}'"}


def export_bundle(
    database: Path,
    target: Path | IO[bytes],
    which: RunFilter,
    graphs: Graphs = "all",
    timeout: float = TIMEOUT,
    as_recorded: bool = False,
    is_public: bool = False,
) -> int:
    """Writes the matching runs as a bundle, and returns how many there are.

    `as_recorded` makes the bundle that ships with mlgcp. One that `is_public` has only what a stranger may see.
    """
    queries = _export_queries(graphs, as_recorded)
    with tempfile.TemporaryDirectory() as folder:
        files = {table: Path(folder, f"{table}.parquet") for table in queries}
        with reading_all(database, timeout) as connection:
            count = count_runs(connection, which)
            if count == 0:
                raise InputError("no stored run matches, so there is nothing to export")
            _choose_suites(connection, which)
            for table, query in queries.items():
                rows = connection.sql(query)
                if is_public:
                    rows = connection.from_arrow(public_table(rows.to_arrow_table()))
                rows.write_parquet(str(files[table]), compression="zstd")
        _write_archive(target, list(files.values()), run_count=count)
    return count


def graphs_query(graphs: Graphs) -> str:
    """Returns the query for the graphs that go with the runs in the table `chosen`."""
    wanted_hashes = f"SELECT hash FROM ({CHOSEN_CONTENT['instances']}) WHERE {_GRAPHS[graphs]}"
    return f"FROM graphs WHERE hash IN ({wanted_hashes}) ORDER BY hash"


def _export_queries(graphs: Graphs, as_recorded: bool) -> dict[str, str]:
    """Returns the query for each table of the bundle."""
    queries = CHOSEN_CONTENT | {"graphs": graphs_query(graphs)}
    if as_recorded:
        for table in ("runs", "planned"):
            queries[table] = f"SELECT * REPLACE ('recorded' AS origin) FROM ({queries[table]})"
    return queries


def _choose_suites(connection: Connection, which: RunFilter) -> None:
    """Puts the suites that the filter names, or all suites if it names none, in the temporary table `suites`."""
    named = list(which.spelled(connection).suite)
    connection.execute(
        """
        CREATE TEMP TABLE suites AS SELECT DISTINCT suite FROM planned
        WHERE len($named::VARCHAR[]) = 0 OR suite IN (SELECT unnest($named))
        """,
        {"named": named},
    )


def _write_archive(target: Path | IO[bytes], files: list[Path], run_count: int) -> None:
    manifest = {
        "format": FORMAT,
        "version": schema.current_version(),
        "written_by": f"mlgcp {metadata.version('mlgcp')}",
        "written_at": schema.now().isoformat(timespec="seconds"),
        "runs": run_count,
        "sha256": {file.name: _checksum(file) for file in files},
    }
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.json", json.dumps(manifest, indent=2))
        for file in files:
            archive.write(file, file.name)


@contextmanager
def opened_bundle(source: Path | IO[bytes]) -> Iterator[Connection]:
    """Yields the bundle's content as a database in memory, at the current version and within the schema's rules."""
    with tempfile.TemporaryDirectory() as folder:
        version, files = _extract(source, Path(folder))
        with scratch(version) as staging:
            try:
                staging.execute(f"SET memory_limit = '{MAX_MEMORY}'; SET temp_directory = ''")
                for table, file in files.items():
                    _load(staging, table, file)
                schema.migrate(staging, version)
            except duckdb.OutOfMemoryException:
                raise InputError(f"the bundle is too large: its tables need over {MAX_MEMORY} of memory") from None
            except duckdb.Error as error:
                cause = str(error).splitlines()[0].replace(folder, "")
                raise InputError(f"the bundle's tables are not valid: {cause}") from None
            yield staging


def load_own_bundle(connection: Connection, source: Path) -> None:
    """Puts the bundle that ships with mlgcp into an empty database, as it is.

    Our tests check its cuts, and that its tables need no migration.
    """
    with tempfile.TemporaryDirectory() as folder:
        _, files = _extract(source, Path(folder))
        for table, file in files.items():
            _load(connection, table, file)
    connection.execute("""
        UPDATE runs SET checked = false WHERE instance NOT IN (SELECT hash FROM graphs);
        UPDATE meta SET revision = uuid();
    """)


def _load(staging: Connection, table: str, file: Path) -> None:
    [(rows,)] = staging.execute("SELECT num_rows FROM parquet_file_metadata(?)", [str(file)]).fetchall()
    if rows > MAX_ROWS:
        raise InputError(f"the bundle is too large: {rows:,} rows of {table}, where the limit is {MAX_ROWS:,}")
    staging.execute(f"INSERT INTO {table} BY NAME FROM read_parquet(?)", [str(file)])


def _extract(source: Path | IO[bytes], folder: Path) -> tuple[int, dict[str, Path]]:
    """Unpacks the bundle into the folder and checks the checksums. Returns its version and each table's file."""
    try:
        with zipfile.ZipFile(source) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
            if unpacked_bytes > MAX_BYTES:
                raise InputError(f"the bundle is too large: it unpacks to over {MAX_BYTES // 2**20:,} MB")
            manifest = _manifest(archive)
            tables = list(_TABLES)
            if manifest["version"] == 1:
                tables.remove("replaced")  # That table came with version 2.
            files = {table: Path(archive.extract(f"{table}.parquet", folder)) for table in tables}
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError) as error:
        raise InputError(f"the bundle is truncated, damaged or not a zip file ({error}); ask for it again") from None
    except OSError as error:
        raise InputError(f"cannot read the bundle: {error.strerror}") from None
    for file in files.values():
        if manifest["sha256"].get(file.name) != _checksum(file):
            raise InputError(f"the bundle is damaged: {file.name} does not match its checksum; ask for it again")
    return manifest["version"], files


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    """Returns the bundle's manifest, or raises `InputError` if this release cannot read the bundle."""
    try:
        with archive.open("manifest.json") as file:
            manifest = json.loads(file.read(2**20))
    except (KeyError, ValueError):
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT or type(manifest.get("version")) is not int:
        raise InputError("this zip is not an mlgcp bundle: it has no mlgcp manifest")
    if manifest["version"] > schema.current_version():
        raise InputError(
            f"the bundle is from a newer release (version {manifest['version']}; "
            f"this one reads up to {schema.current_version()}): upgrade mlgcp"
        )
    if manifest["version"] < 1 or not isinstance(manifest.get("sha256"), dict):
        raise InputError("the bundle's manifest is damaged")
    return manifest


def _checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
