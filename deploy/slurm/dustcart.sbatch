#!/bin/bash
# Solves one problem with a coordinator on the first node and one worker on every node:
#
#   sbatch --nodes=8 deploy/slurm/dustcart.sbatch city.toml --time 10min
#
# The arguments are those of `dustcart solve`, without --out. A requeued job carries on.
#
#   DUSTCART_BIN      the binary, at the same path on every node [dustcart]
#   DUSTCART_JOB_DIR  a shared folder for out/, the logs and the state [dustcart-JOBID]
#   DUSTCART_LISTEN   where the coordinator listens [0.0.0.0:0, a free port]
#   DUSTCART_HOST     the first node, as the others reach it [its host name]
#
#SBATCH --job-name=dustcart
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -euo pipefail

dustcart=${DUSTCART_BIN:-dustcart}
folder=$(realpath -m "${DUSTCART_JOB_DIR:-dustcart-$SLURM_JOB_ID}")
mkdir -p "$folder"

# Other users can reach the port, so the job has a token that only its owner can read.
export DUSTCART_TOKEN_FILE=$folder/token
(umask 077 && od -An -N32 -tx1 /dev/urandom | tr -d ' \n' >"$DUSTCART_TOKEN_FILE")

# Slurm ends the workers with the job.
trap 'kill "${coordinator-}" 2>/dev/null && wait "$coordinator" || true' EXIT
: >"$folder/address"
"$dustcart" coordinator --listen "${DUSTCART_LISTEN:-0.0.0.0:0}" --state "$folder/state" \
    >"$folder/address" 2>"$folder/coordinator.log" &
coordinator=$!
until read -r _ _ address <"$folder/address"; do
    kill -0 "$coordinator" 2>/dev/null || { cat "$folder/coordinator.log" >&2; exit 1; }
    sleep 0.2
done
export DUSTCART_COORDINATOR=${address%%:*}://${DUSTCART_HOST:-$(hostname)}:${address##*:}

# Without --export, srun inherits that of sbatch, and NONE would keep the address and the token from the workers.
srun --export=ALL --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 --whole --no-kill --kill-on-bad-exit=0 \
    --wait=0 --output="$folder/worker-%N.log" "$dustcart" worker &
workers=$!

# A timed search is shaped by the slots that it starts with, so the workers get a minute to join.
for _ in $(seq 300); do
    joined=$(grep -c 'worker joined' "$folder/coordinator.log" || true)
    ((joined < SLURM_JOB_NUM_NODES)) || break
    kill -0 "$workers" 2>/dev/null || { echo "the workers did not start; see $folder/worker-*.log" >&2; exit 1; }
    sleep 0.2
done

[[ -s $folder/job ]] || "$dustcart" solve "$@" --out "$folder/out" --detach >"$folder/job"
job=$(<"$folder/job")

# Shortly before Slurm's own time limit, or with no worker left, settle for the best plan so far.
trap '"$dustcart" jobs cancel "$job"' USR1
"$dustcart" jobs watch "$job" >/dev/null &
watcher=$! seconds_alone=0
while kill -0 "$watcher" 2>/dev/null; do
    # Not at once: a requeue also ends the workers, a moment before it ends this script.
    kill -0 "$workers" 2>/dev/null || ((++seconds_alone < 10)) || "$dustcart" jobs cancel "$job"
    sleep 1
done
"$dustcart" jobs fetch "$job" --out "$folder/out"
