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
from mlgcp.db.connection import PATIENCE, Connection, scratch
from mlgcp.db.run_filter import RunFilter, count_runs
from mlgcp.db.suites import HELD_NOW
from mlgcp.db.waiting_runs import reading_all
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError

FORMAT = "mlgcp-bundle"
MAX_BYTES = 2**30
"""Of all its files, unpacked."""
MAX_ROWS = 5_000_000
MAX_MEMORY = "3GB"
"""For its tables once read, since Parquet too can unpack to far more than its size."""

_CHOSEN = "(FROM runs SEMI JOIN chosen USING (id))"
_CONTENT = {
    "instances": f"FROM instances WHERE hash IN (SELECT instance FROM {_CHOSEN}) ORDER BY hash",
    "runs": f"FROM {_CHOSEN} ORDER BY finished_at",
    "planned": f"""
        SELECT * REPLACE ('' AS file, false AS redo) FROM planned
        WHERE id IN (SELECT plan FROM {HELD_NOW} SEMI JOIN chosen USING (id)) AND suite IN (FROM suites) ORDER BY ALL
    """,
    "replaced": "FROM replaced WHERE successor IN (FROM chosen) ORDER BY ALL",
}
_GRAPHS = {"all": "true", "none": "false", "ours": f"family <> '{originals.FAMILY}'"}


def export_bundle(
    database: Path,
    target: Path | IO[bytes],
    which: RunFilter,
    graphs: Literal["all", "none", "ours"] = "all",
    patience: float = PATIENCE,
    as_recorded: bool = False,
) -> int:
    """Returns the number of runs. `ours` leaves out the original benchmark's graphs."""
    with_graphs = f"(SELECT hash FROM ({_CONTENT['instances']}) WHERE {_GRAPHS[graphs]})"
    queries = _CONTENT | {"graphs": f"FROM graphs WHERE hash IN {with_graphs} ORDER BY hash"}
    if as_recorded:
        for table in ("runs", "planned"):
            queries[table] = f"SELECT * REPLACE ('recorded' AS origin) FROM ({queries[table]})"
        # A link shows a suite as it was planned at that time, and must still find the runs that a recording keeps.
        queries["planned"] = f"""
            SELECT p.* REPLACE (least(planned_at, (SELECT min(finished_at) FROM runs WHERE key = p.key)) AS planned_at)
            FROM ({queries["planned"]}) p ORDER BY ALL
        """
    with tempfile.TemporaryDirectory() as folder:
        files = {table: Path(folder, f"{table}.parquet") for table in queries}
        with reading_all(database, patience) as connection:
            if not (count := count_runs(connection, which)):
                raise InputError("no stored run matches, so there is nothing to export")
            connection.execute(
                "CREATE TEMP TABLE suites AS SELECT DISTINCT suite FROM planned "
                "WHERE len($named::VARCHAR[]) = 0 OR suite IN (SELECT unnest($named))",
                {"named": list(which.spelled(connection).suite)},
            )
            for table, query in queries.items():
                connection.sql(query).write_parquet(str(files[table]), compression="zstd")
        manifest = {
            "format": FORMAT,
            "version": schema.current_version(),
            "written_by": f"mlgcp {metadata.version('mlgcp')}",
            "written_at": schema.now().isoformat(timespec="seconds"),
            "runs": count,
            "sha256": {file.name: _checksum(file) for file in files.values()},
        }
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("manifest.json", json.dumps(manifest, indent=2))
            for file in files.values():
                archive.write(file, file.name)
    return count


@contextmanager
def opened_bundle(source: Path | IO[bytes]) -> Iterator[Connection]:
    """The bundle's content in a database in memory, at the current version and within the schema's rules."""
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


def _load(staging: Connection, table: str, file: Path) -> None:
    [(rows,)] = staging.execute("SELECT num_rows FROM parquet_file_metadata(?)", [str(file)]).fetchall()
    if rows > MAX_ROWS:
        raise InputError(f"the bundle is too large: {rows:,} rows of {table}, where the limit is {MAX_ROWS:,}")
    staging.execute(f"INSERT INTO {table} BY NAME FROM read_parquet(?)", [str(file)])


def _extract(source: Path | IO[bytes], folder: Path) -> tuple[int, dict[str, Path]]:
    try:
        with zipfile.ZipFile(source) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"the bundle is too large: it unpacks to over {MAX_BYTES // 2**20:,} MB")
            manifest = _manifest(archive)
            tables = [table for table in (*_CONTENT, "graphs") if table != "replaced" or manifest["version"] > 1]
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
    try:
        with archive.open("manifest.json") as file:
            manifest = json.loads(file.read(2**20))
    except (KeyError, ValueError):
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT or type(manifest.get("version")) is not int:
        raise InputError("this zip is not an mlgcp bundle: it has no manifest of ours")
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
