"""Compiling kernels, and their cache on disk."""

import pickle

import numpy as np
import pytest
from numba import njit
from numba.core.errors import NumbaError

from mlgcp.solvers.kernels.compiling import KERNELS_FOLDER, inner_kernel, kernel, sources_stamp
from mlgcp.solvers.kernels.components import singletons
from tests.helpers import python


def test_kernels_compile_where_no_cache_can_be_written():
    """Numba is left only the place that needs NUMBA_CACHE_DIR: permissions would not stop a test run as root."""
    script = """
from mlgcp.solvers.kernels.components import singletons
print(singletons(3).root, singletons._compiled._cache)
"""
    printed = python(script, NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator", NUMBA_CACHE_DIR="")
    assert printed.startswith("[0 1 2]")
    assert "NullCache" in printed


def test_the_stamp_follows_the_kernels_whatever_the_line_ends(tmp_path):
    def stamp(value, line_end):
        (folder := tmp_path / f"{value}-{len(line_end)}").mkdir()
        (folder / "a.py").write_bytes(f"@kernel\ndef f():\n    return {value}\n".replace("\n", line_end).encode())
        return sources_stamp(folder)

    assert stamp(1, "\n") == stamp(1, "\r\n") != stamp(2, "\r\n")


def test_numba_still_stamps_its_cache_through_the_private_attribute():
    """If this fails, a kernel may run with a stale copy of another file's kernel."""
    script = """
from numba import njit
from mlgcp.solvers.kernels.components import singletons
print(njit(cache=True)(singletons.__wrapped__)._cache._cache_file._source_stamp is not None)
"""
    assert python(script) == "True\n"
    singletons(2)
    index = singletons._compiled._cache._cache_file
    assert index._source_stamp == sources_stamp(KERNELS_FOLDER)
    assert index._load_index()
    index._source_stamp = "another stamp"
    try:
        assert not index._load_index()
    finally:
        index._source_stamp = sources_stamp(KERNELS_FOLDER)


def test_numba_still_takes_the_private_option_that_turns_off_reference_counts():
    def allocates():
        return np.zeros(3).sum()

    assert njit(allocates)() == 0
    inner = inner_kernel(allocates)

    @kernel
    def calls_it():
        return inner()

    with pytest.raises(NumbaError):  # Without reference counts, nothing can be allocated.
        calls_it()


@pytest.mark.slow
def test_a_cache_that_names_a_module_which_has_moved_is_compiled_anew(tmp_path):
    script = "from mlgcp.solvers.kernels.components import singletons; print(singletons(3).root)"
    python(script, NUMBA_CACHE_DIR=str(tmp_path))
    [index] = tmp_path.rglob("*.nbi")
    with index.open("rb") as file:
        version = pickle.load(file)
    index.write_bytes(pickle.dumps(version) + b"cmodule_of_an_earlier_release\nComponents\n.")
    assert python(script, NUMBA_CACHE_DIR=str(tmp_path)) == "[0 1 2]\n"
