"""Studies on several workers: what is sent, and what survives a crash."""

import os
import pickle
import signal
import time
from concurrent.futures import Executor, ThreadPoolExecutor

import geopandas
import numpy as np
import pandas
import pytest
from support.osm import BLOCK, block, lonlat

import npaco
from npaco.npaco.library import workers

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore:Pairs with warnings")]


def town(side):
    steps = [((x, y), (x + 1, y)) for x in range(side) for y in range(side + 1)]
    lines = steps + [tuple(point[::-1] for point in step) for step in steps]
    return npaco.road_network(lines, np.random.default_rng(0).uniform(1, 9, len(lines)))


POINTS = [(x, y + 0.5) for x in range(3) for y in range(2)]
PAIRS = [(start, end) for start in range(6) for end in range(6)] * 4
# Routes within an accuracy are searched pair by pair, in parts of 24 listed pairs.
ONE_BY_ONE = npaco.Settings(solver="automatic", accuracy=1e-6)


class Elsewhere(Executor):
    """As a process that knows only what it is sent. `is_far` puts it on another machine."""

    def __init__(self, is_far):
        self.sizes, self._is_far, self._pool = [], is_far, ThreadPoolExecutor(1)

    def submit(self, run, work, handle, task):
        self.sizes.append(len(sent := pickle.dumps((work, handle, task))))
        work, handle, task = pickle.loads(sent)
        if isinstance(handle, workers._Ticket) and self._is_far:
            handle = workers._Ticket(handle.address + "-elsewhere", b"another machine")
        return self._pool.submit(run, work, handle, task)


def test_a_task_is_as_small_for_any_network_and_a_far_worker_still_gets_it():
    sizes = []
    for side, is_far in ((3, False), (30, False), (3, True)):
        found = npaco.study(
            town(side), POINTS, POINTS, pairs=PAIRS[:30], executor=(pool := Elsewhere(is_far))
        )
        assert found.summary.equals(
            npaco.study(town(side), POINTS, POINTS, pairs=PAIRS[:30]).summary
        )
        sizes.append(max(pool.sizes))
    assert sizes[0] == sizes[1] < 1000 < sizes[2]


def test_ctrl_c_cancels_what_is_waiting_and_leaves_no_offer():
    def interrupted(shared, task):
        done.append(task)
        os.kill(os.getpid(), signal.SIGINT) if task == 0 else time.sleep(0.05)

    done = []
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        list(workers.run_all(interrupted, None, range(50), pool))
    assert (len(done) < 10, workers._offered) == (True, {})


def parts(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("*/*.parquet")}


def test_a_rerun_writes_only_what_is_missing_and_refuses_other_inputs(tmp_path):
    roads, options = town(3), {"pairs": PAIRS, "tables": ("routes", "use"), "settings": ONE_BY_ONE}
    assert npaco.write_study(roads, POINTS, POINTS, tmp_path, **options) == 6
    (tmp_path / "summary" / "part-0000002.parquet").unlink()
    before = {path: when for path, when in parts(tmp_path).items() if "0002" not in path.name}
    assert npaco.write_study(town(3), POINTS, POINTS, tmp_path, **options) == 1
    assert before.items() < parts(tmp_path).items()
    whole = npaco.study(roads, POINTS, POINTS, ONE_BY_ONE, pairs=PAIRS)
    assert pandas.read_parquet(tmp_path / "summary").to_csv() == whole.summary.to_csv()
    assert geopandas.read_parquet(tmp_path / "routes").to_csv() == whole.routes.to_csv()
    used = pandas.read_parquet(tmp_path / "use").groupby("source_fid")["balanced"].sum()
    assert used.tolist() == whole.use.balanced.tolist()
    for words, changes in {
        "roads": {"network": town(4)},
        "points": {"starts": POINTS[::-1]},
        "pairs": {"pairs": PAIRS[::-1]},
        "weights": {"weights": [2] * 6},
        "settings": {"settings": npaco.Settings(max_detour=5)},
        "tables": {"tables": "routes"},
    }.items():
        with pytest.raises(npaco.InputError, match=f"other {words}"):
            npaco.write_study(
                **{"network": roads, "starts": POINTS, "ends": POINTS, "folder": tmp_path}
                | options
                | changes
            )
    with pytest.raises(npaco.InputError, match="not a study's"):
        npaco.write_study(roads, POINTS, POINTS, tmp_path / "use")


def test_parts_with_no_route_or_no_partner_have_the_types_of_the_rest(tmp_path):
    starts = geopandas.GeoSeries.from_wkt([None, "POINT(0 0)"], index=["lost", "home"])
    npaco.write_study(town(3), starts, POINTS[3:], tmp_path, pairs="nearest")
    summary = pandas.read_parquet(tmp_path / "summary")
    assert (summary.start_id.tolist(), summary.end_id.isna().tolist()) == (
        ["lost", "home"],
        [True, False],
    )


def test_source_fid_and_source_part_name_one_road_of_an_imported_network(tmp_path):
    path = block().way(1, [1, 2, 6, 5]).way(5, [6, 3]).write(tmp_path / "town.osm")
    ends = [[lonlat(BLOCK[node])] for node in (1, 5)]
    npaco.write_study(npaco.read_osm(path), *ends, tmp_path / "study", tables="use")
    use = pandas.read_parquet(tmp_path / "study" / "use")
    trips = use.groupby(["source_fid", "source_part"])["shortest"].sum()
    assert trips.to_dict() == {(1, 1): 1, (1, 2): 1, (1, 3): 1}


def test_a_study_on_dask_outlives_its_worker(tmp_path, importable):
    from dask.distributed import Client, LocalCluster

    def kill_after_the_first_part():
        while not parts(folder):
            time.sleep(0.01)
        os.kill(worker, signal.SIGKILL)
        return len(parts(folder))

    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    roads, folder = town(3), tmp_path / "study"
    with (
        LocalCluster(**options) as cluster,
        Client(cluster) as client,
        ThreadPoolExecutor() as pool,
    ):
        (worker,) = client.run(os.getpid).values()
        killing = pool.submit(kill_after_the_first_part)
        assert (
            npaco.write_study(
                roads, POINTS, POINTS, folder, ONE_BY_ONE, pairs=PAIRS, executor=client
            )
            == 6
        )
        assert killing.result() < 6
        assert worker not in client.run(os.getpid).values()
    whole = npaco.study(roads, POINTS, POINTS, ONE_BY_ONE, pairs=PAIRS, tables="summary").summary
    assert pandas.read_parquet(folder / "summary").to_csv() == whole.to_csv()


def test_workers_run_where_the_temporary_folder_is_too_long_for_a_socket(monkeypatch, tmp_path):
    (folder := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setattr("multiprocessing.util.get_temp_dir", lambda: str(folder))
    with ThreadPoolExecutor(1) as pool:
        assert list(workers.run_all(max, 2, [1, 3], pool)) == [2, 3]
