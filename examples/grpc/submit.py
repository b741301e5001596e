"""Submits a small made-up problem to a Dustcart coordinator and prints its plan.

From this folder, with a coordinator and a worker running:

    pip install grpcio-tools
    python -m grpc_tools.protoc -I ../../proto --python_out=. --pyi_out=. --grpc_python_out=. \
        ../../proto/dustcart/v1/*.proto
    python submit.py 127.0.0.1:7420

The token, if there is one, is taken from DUSTCART_TOKEN.
"""

import os
import sys
import uuid
from collections.abc import Iterator

import grpc
from dustcart.v1 import coordinator_pb2 as api
from dustcart.v1 import coordinator_pb2_grpc, problem_pb2, search_pb2

PROTOCOL_VERSION = 1
PIECE_BYTES = 1 << 20


def made_up_problem() -> problem_pb2.Problem:
    """Port 0 is the depot, port 1 the tip, and the rest are a grid of containers."""
    containers = [(100 * x, 100 * y) for x in range(1, 6) for y in range(1, 5)]
    points = [problem_pb2.Point(x=x, y=y) for x, y in [(0, 0), (600, 0), *containers]]
    tasks = [
        problem_pb2.Task(id=f"bin-{port - 1}", load=1, approaches=[problem_pb2.Approach(entry=port, exit=port)])
        for port in range(2, len(points))
    ]
    return problem_pb2.Problem(
        name="made-up grid",
        geometry=problem_pb2.Geometry(points=points),
        tasks=tasks,
        sites=[problem_pb2.Site(id="tip", port=1)],
        trucks=[problem_pb2.TruckType(name="truck", depot=0, capacity=7)],
    )


def pieces(submission: api.Submission) -> Iterator[api.SubmitJobRequest]:
    data = submission.SerializeToString()
    yield api.SubmitJobRequest(protocol_version=PROTOCOL_VERSION, request_key=str(uuid.uuid4()), total_bytes=len(data))
    for start in range(0, len(data), PIECE_BYTES):
        yield api.SubmitJobRequest(data=data[start : start + PIECE_BYTES])


def solve(address: str, submission: api.Submission) -> tuple[api.Job, search_pb2.Solution]:
    token = os.environ.get("DUSTCART_TOKEN")
    metadata = [("authorization", f"Bearer {token}")] if token else []
    with grpc.insecure_channel(address) as channel:
        coordinator = coordinator_pb2_grpc.CoordinatorStub(channel)
        request = api.JobRequest(id=coordinator.SubmitJob(pieces(submission), metadata=metadata).id)
        *_, job = coordinator.WatchJob(request, metadata=metadata)
        if job.state == api.JOB_STATE_FAILED:
            sys.exit(f"job {job.id} failed: {job.message}")
        data = b"".join(chunk.data for chunk in coordinator.FetchSolution(request, metadata=metadata))
    return job, search_pb2.Solution.FromString(data)


def describe(problem: problem_pb2.Problem, stop: search_pb2.Stop) -> str:
    if stop.HasField("serve"):
        return str(problem.tasks[stop.serve.task].id)
    return f"[{problem.sites[stop.unload].id}]" if stop.HasField("unload") else "[break]"


def main() -> None:
    problem = made_up_problem()
    submission = api.Submission(problem=problem, settings=search_pb2.Settings(effort=20_000))
    try:
        job, solution = solve(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7420", submission)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
    print(f"job {job.id}: cost {job.status.cost / job.cost_scale:g}, {job.status.unserved} left out")
    for number, route in enumerate(solution.plans[0].routes, start=1):
        print(f"route {number}:", *(describe(problem, stop) for stop in route.stops))


if __name__ == "__main__":
    main()
