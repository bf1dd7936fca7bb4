"""Dask's client and workers."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from distributed import Client


def get_or_create_dask_client(scheduler: Any = None, **options: Any) -> Client:
    """The active Dask client, a connection to `scheduler`, or the client of a new local cluster.

    Parameters
    ----------
    scheduler
        An address such as ``"tcp://node1:8786"``, or a cluster such as dask-jobqueue's. The active
        client is reused only if it is connected there. Without one, any active client is reused,
        and then the address in Dask's configuration is tried.
    **options
        Passed to ``distributed.Client`` if a new one is made, such as ``n_workers=4``.

    A script that starts a local cluster must do so under ``if __name__ == "__main__":``.
    """
    try:
        import distributed
    except ImportError as cause:
        raise ImportError("a Dask client needs `pip install climdiag[dask]`") from cause

    active = _active_client()
    if active is not None and (scheduler is None or _reaches(active, scheduler)):
        return active
    return distributed.Client(scheduler, **options)


def _active_client() -> Client | None:
    try:
        client: Client = sys.modules["distributed"].Client.current()
    except (KeyError, ValueError):
        return None
    return client if client.status == "running" else None


def _reaches(client: Client, scheduler: Any) -> bool:
    from distributed.comm import resolve_address

    address = getattr(scheduler, "scheduler_address", scheduler)
    return resolve_address(client.scheduler.address) == resolve_address(address)


def in_worker() -> bool:
    """Whether this thread runs a task for a distributed worker."""
    try:
        sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return False
    return True


def worker_threads() -> int:
    """The number of tasks that can run at once. A cluster may not have started its workers yet."""
    client = _active_client()
    started = 0 if client is None or client.asynchronous else sum(client.nthreads().values())
    return started or os.cpu_count() or 1
