#!/bin/bash
# Generates the Python client and runs the example; then asks the coordinator's reflection for its services.
# Needs: pip install grpcio-tools grpcio-reflection
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

export DUSTCART_TOKEN=made-up-token no_proxy=127.0.0.1
start_cluster 1
python3 -m grpc_tools.protoc -I "$root/proto" --python_out=. --pyi_out=. --grpc_python_out=. \
    "$root"/proto/dustcart/v1/*.proto
PYTHONPATH=. python3 "$root/examples/grpc/submit.py" "${url#http://}" | tee printed
[[ $(grep -o 'bin-[0-9]*' printed | sort -u | wc -l) == 20 ]]

# A job without an attachment can be fetched like any other.
read -r _ job _ cost _ <printed
"$dustcart" jobs fetch "${job%:}" --coordinator "$url" | grep "^cost  *${cost%,}\$"

python3 - "${url#http://}" <<'PYTHON' | grep -x dustcart.v1.Coordinator
import os, sys, grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc
stub = reflection_pb2_grpc.ServerReflectionStub(grpc.insecure_channel(sys.argv[1]))
request = reflection_pb2.ServerReflectionRequest(list_services="")
for answer in stub.ServerReflectionInfo(iter([request]), metadata=[("authorization", "Bearer " + os.environ["DUSTCART_TOKEN"])]):
    print(*(service.name for service in answer.list_services_response.service), sep="\n")
PYTHON
