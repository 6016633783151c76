"""Work on a Dask cluster: many models side by side, or one model spread by region.

Inputs and results travel through Dask, so the workers need polychain but no shared disk. What a
lost worker held or was doing is done again by another.
"""

import itertools
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from . import _core
from ._core import BatchOptions, Label, Solid, Space, labelled
from ._errors import Error, InputError
from ._parcel import Parcel, Reply, evaluate_parcel, failed
from ._values import BatchRecord

try:
    from distributed import Client, KilledWorker, as_completed
except ImportError as error:
    raise ImportError("clusters need Dask: install polychain with its extra [cluster]") from error

__all__ = ["evaluate", "run_batch"]


def run_batch(
    client: Client,
    inputs: Sequence[str | os.PathLike[str]],
    output_folder: str | os.PathLike[str],
    options: BatchOptions | None = None,
    *,
    on_record: Callable[[BatchRecord], object] | None = None,
) -> list[BatchRecord]:
    """polychain.run_batch() on a cluster, with the same names, bytes, records and reruns.

    Scripts are run here, and files read and written. `options.max_memory` is for each model.
    """
    options = options or BatchOptions()
    records: list[BatchRecord] = _core._plan_batch(inputs, output_folder, options)
    _core._make_folder(output_folder)
    journal = _core._Journal(output_folder, options)

    libraries = _core._Libraries()

    def finish(position: int, record: BatchRecord) -> None:
        records[position] = record
        if on_record is not None:
            on_record(record)

    def parcels() -> Iterator[tuple[int, Parcel]]:
        for position, record in enumerate(records):
            if record.error or record.output is None:
                finish(position, record)
            elif not options.force and journal.is_up_to_date(
                record.input, record.output, record.parameter_set
            ):
                finish(position, replace(record, status="up-to-date"))
            else:
                try:
                    parcel = Parcel(record, record.output, options, libraries)
                except Error as error:
                    finish(position, failed(record, str(error)))
                else:
                    if parcel.record.error:
                        finish(position, failed(parcel.record, parcel.record.error))
                    else:
                        yield position, parcel

    for position, parcel, future in _run_parcels(client, parcels(), options):
        try:
            reply: Reply = future.result()
            outcome = parcel.deliver(reply, journal)
        except KilledWorker:
            outcome = failed(records[position], "each worker that tried this model died")
        except Error as error:
            outcome = failed(records[position], str(error))
        finish(position, outcome)
    return records


def evaluate(client: Client, solid: Solid, regions: int | Sequence[Solid] | None = None) -> Solid:
    """The same point set, as the union of the parts that workers make of it in each region.

    `regions` is how many boxes to cut space into at most, by default one for each of the cluster's
    threads, or the regions themselves. What lies in none of those is left out.
    """
    if regions is None:
        regions = _thread_count(client)
    if isinstance(regions, int) and regions < 1:
        raise InputError(f"there must be at least one region, not {regions}")
    parts = _core._balanced_regions(solid, regions) if isinstance(regions, int) else regions
    for region in parts:
        solid & region  # Raises if they differ in dimension or space, which a worker cannot see.
    # As a task, unlike scattered data, the model outlives the workers that hold it.
    model = client.submit(bytes, _without_labels(solid), pure=False)
    futures = [
        client.submit(_evaluate_region, model, _without_labels(region), pure=False)
        for region in parts
    ]
    try:
        results = [_core._unpack(future.result(), solid.space()) for future in futures]
    finally:
        client.cancel([model, *futures])
    same = solid if isinstance(regions, int) else solid & _core.union_of(parts)
    result: Solid = _core._with_labels(_core.union_of(results), same)
    return result


def _without_labels(solid: Solid) -> bytes:
    """Labels are painted on after the evaluation, so workers need not know of them."""
    state: bytes = labelled(solid, Label()).__getstate__()
    return state


def _evaluate_region(model: bytes, region: bytes) -> bytes:
    """An evaluated solid is pickled as its boundary if it has one, and otherwise as its chain."""
    space = Space()  # Its hyperplanes go with it, so a worker does not grow from task to task.
    part = _core._unpack(model, space) & _core._unpack(region, space)
    state: bytes = part.evaluated().__getstate__()
    return state


def _thread_count(client: Client) -> int:
    return max(1, int(sum(client.nthreads().values())))


def _run_parcels(
    client: Client, parcels: Iterator[tuple[int, Parcel]], options: BatchOptions
) -> Iterator[tuple[int, Parcel, Any]]:
    """Yields each parcel with its finished future. Only a few for each thread are under way at
    once, so that a batch need not fit in anybody's memory."""
    under_way: dict[Any, tuple[int, Parcel]] = {}
    finished = as_completed(loop=client.loop)
    try:
        while True:
            room = 4 * _thread_count(client) - len(under_way)
            for position, parcel in itertools.islice(parcels, max(0, room)):
                future = client.submit(evaluate_parcel, parcel.load, options, pure=False)
                under_way[future] = position, parcel
                finished.add(future)
            if not under_way:
                return
            for future in finished.next_batch():
                yield *under_way.pop(future), future
    finally:
        if under_way:
            client.cancel(list(under_way))
