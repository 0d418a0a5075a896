"""One real worker for all the suites that a test process runs itself, since starting a worker takes seconds.

A worker outlives its suites on a cluster too. The tests that start a runner as a process get new workers.
"""

import threading
from concurrent.futures import ThreadPoolExecutor

from mlgcp.experiments.supervisor import Supervisor


class WarmSupervisor(Supervisor):
    def __init__(self):
        super().__init__()
        self._one_task = threading.Lock()
        self._starter = ThreadPoolExecutor(1)  # Linux ends a worker with the thread that started it.

    def start(self):
        return self._starter.submit(super().start).result()

    def get_ready(self):
        with self._one_task:
            super().get_ready()

    def run(self, task):
        with self._one_task:
            return super().run(task)

    def close(self):
        """The end of a suite leaves the worker for the next one."""

    def end(self):
        super().close()
        self._starter.shutdown()
