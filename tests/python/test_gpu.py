"""solve_many on a real GPU, with PyTorch and CuPy, and what it says where there is none."""

import gc
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from test_many import EVERY_VECTOR, transport, workshop

import smm


def refusal():
    try:
        workshop().solve_many(c=[[1, 2]], device="cuda")
    except smm.Error as error:
        return str(error)
    return ""


needs_gpu = pytest.mark.skipif(bool(refusal()), reason=refusal())


def assert_as_on_cpu(fixed, demand, batch, to_numpy=np.asarray):
    expected = smm.Solver(**fixed).solve_many(row_lower=demand, keep=EVERY_VECTOR)
    assert batch.status.tolist() == expected.status.tolist()
    assert batch.report["on_gpu"] > 0.7 * len(batch)
    np.testing.assert_allclose(batch.objective, expected.objective, rtol=1e-9)
    for name in ("x", "duals", "reduced_costs", "activities", "ray"):
        np.testing.assert_allclose(
            to_numpy(getattr(batch, name)), getattr(expected, name), atol=1e-7
        )
    assert (np.isnan(to_numpy(batch.farkas)) == np.isnan(expected.farkas)).all()


def test_an_absent_gpu_is_named():
    call = "import smm; smm.Solver([1], [[1]]).solve_many(lower=[[0]], device='cuda')"
    hidden = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    done = subprocess.run([sys.executable, "-c", call], env=hidden, capture_output=True, text=True)
    assert 'Error: the device "cuda" needs' in done.stderr


def test_an_array_on_a_gpu_is_never_read_by_the_cpu():
    class ClaimsToBeOnGpu:
        def __dlpack_device__(self):
            return 2, 0

        def __dlpack__(self, stream):
            return np.ones((3, 2)).__dlpack__()

    with pytest.raises(smm.Error, match="row_upper is on a GPU"):
        workshop().solve_many(row_upper=ClaimsToBeOnGpu())
    with pytest.raises(smm.Error, match="rows is on a GPU, but indices must be on the host"):
        workshop().solve_many(row_upper=[[1, 2]], rows=ClaimsToBeOnGpu())


@needs_gpu
def test_arrays_of_the_host_come_back_there():
    fixed, demand = transport(3000)
    batch = smm.Solver(**fixed).solve_many(row_lower=demand, keep=EVERY_VECTOR, device="cuda")
    assert isinstance(batch.x, np.ndarray)
    assert_as_on_cpu(fixed, demand, batch)


@needs_gpu
def test_tensors_stay_on_the_gpu_and_outlive_the_solver():
    torch = pytest.importorskip("torch")
    fixed, demand = transport(3000)
    demand = demand.astype(np.float32)
    # The tensor is still being written, on a stream of its own, when the call begins.
    with torch.cuda.stream(torch.cuda.Stream()):
        source = torch.from_numpy(demand.T.copy()).cuda().T
        tensor = torch.full_like(source, np.nan)
        torch.cuda._sleep(200_000_000)
        tensor.copy_(source)
        batch = smm.Solver(**fixed).solve_many(
            row_lower=tensor, keep=EVERY_VECTOR, device=tensor.device
        )
    gc.collect()
    assert batch.x.is_cuda
    assert_as_on_cpu(fixed, demand, batch, lambda kept: kept.cpu().numpy())

    solver = smm.Solver(**fixed)
    assert solver.solve_many(row_lower=tensor[:0], device="cuda").x.shape == (0, 480)
    for bad, words in ((tensor.half(), "float32 or float64"), (tensor[0], r"shape \(52,\)")):
        with pytest.raises(smm.Error, match=words):
            solver.solve_many(row_lower=bad, device="cuda")


@needs_gpu
def test_cupy_gets_its_own_arrays_back():
    cupy = pytest.importorskip("cupy")
    fixed, demand = transport(3000)
    backwards = cupy.asarray(demand[::-1].copy())[::-1]
    batch = smm.Solver(**fixed).solve_many(row_lower=backwards, keep=EVERY_VECTOR, device="cuda")
    assert isinstance(batch.x, cupy.ndarray)
    assert_as_on_cpu(fixed, demand, batch, cupy.asnumpy)


@needs_gpu
def test_a_full_gpu_works_in_pieces_and_then_refuses():
    torch = pytest.importorskip("torch")
    fixed, demand = transport(20_000)
    expected = smm.Solver(**fixed).solve_many(row_lower=demand, device="cuda")
    tensor = torch.from_numpy(demand).cuda()
    solver = smm.Solver(**fixed)
    solver.solve_many(row_lower=demand[:0], device="cuda")
    ballast = torch.empty(
        torch.cuda.mem_get_info()[0] - 60_000_000, dtype=torch.uint8, device="cuda"
    )
    try:
        batch = solver.solve_many(row_lower=demand, device="cuda")
        np.testing.assert_array_equal(batch.x, expected.x)
        with pytest.raises(smm.Error, match="available on the GPU"):
            solver.solve_many(row_lower=tensor, device="cuda")
    finally:
        del ballast
        torch.cuda.empty_cache()


@needs_gpu
def test_ctrl_c_and_the_time_limit_stop_the_gpu():
    torch = pytest.importorskip("torch")
    fixed, demand = transport(3000)
    solver = smm.Solver(**fixed)
    solver.solve_many(row_lower=demand, device="cuda")
    endless = torch.ones(52, device="cuda").expand(5_000_000, 52)
    batch = solver.solve_many(row_lower=endless, keep=(), time_limit=0.2, device="cuda")
    assert set(batch.status[[0, -1]]) == {"optimal", "time_limit"}
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve_many(row_lower=endless, keep=(), device="cuda")
    assert_as_on_cpu(
        fixed, demand, solver.solve_many(row_lower=demand, keep=EVERY_VECTOR, device="cuda")
    )
