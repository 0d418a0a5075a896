"""The public API. Each function is a thin call to what the command line and the dashboard use."""

from mlgcp._api.failures import cuts, exposure, worst
from mlgcp._api.networks import generate, read
from mlgcp._api.results import compare, draw, plot, runs, table
from mlgcp._api.solving import model, solve
from mlgcp._api.suites import run
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.results.recording import record
from mlgcp.solvers.results.result import Result
