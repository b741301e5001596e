#!/bin/bash
# Starts a one-machine Slurm of its own, runs the sbatch script on it, and compares the plan with the
# local one; then requeues a second job and ends it with Slurm's warning signal.
# Needs root, and Debian's slurm-wlm and munge.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

chmod 755 "$scratch"
mkdir controller node
mungekey --create --keyfile "$scratch/munge.key"
munged --foreground --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>munge.log &
started+=($!)
await test -S munge.socket

host=$(hostname -s)
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=check
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$scratch/munge.socket,cred_expire=10
StateSaveLocation=$scratch/controller
SlurmdSpoolDir=$scratch/node
SlurmctldPidFile=$scratch/controller.pid
SlurmdPidFile=$scratch/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
MpiDefault=none
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
slurmctld -D >controller.log 2>&1 &
started=($! "${started[@]}")
slurmd -D >node.log 2>&1 &
started=($! "${started[@]}")
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
tidy() { scancel --name dustcart && await queue_is_empty; }
node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
await node_is_idle
sinfo --version

export DUSTCART_BIN=$dustcart DUSTCART_LISTEN=127.0.0.1:0 DUSTCART_HOST=127.0.0.1
script=$root/deploy/slurm/dustcart.sbatch
make_up 300
DUSTCART_JOB_DIR=first sbatch --wait --output first.log "$script" made-up.vrp --effort 1e5 || { cat first.log; exit 1; }
cat first.log
grep "\"slots\":$(nproc)" first/coordinator.log
"$dustcart" solve made-up.vrp --effort 1e5 --out local >/dev/null 2>&1
cmp first/out/plan.json local/plan.json

second=$(DUSTCART_JOB_DIR=second sbatch --parsable --output second.log "$script" made-up.vrp --effort 1e11)
reports() { [[ -f second.log && $(grep -c '%  cost' second.log) -ge $1 ]]; }
await reports 1
scontrol requeue "$second"
await scontrol --quiet update JobId="$second" StartTime=now 2>/dev/null
await reports 2
grep 'job resumed' second/coordinator.log
scancel --batch --signal USR1 "$second"
await queue_is_empty
cat second.log
test -s second/out/plan.json
