#!/bin/bash
# Starts a Slurm of a controller and three nodes. The sbatch script runs under --export=NONE, loses a node, and must
# give the local plan; then a second job is requeued, and ended with Slurm's warning signal.
# Needs Debian's slurmctld, slurmd, slurm-client and munge, and what hosts.sh does.
# shellcheck source=scripts/cluster/hosts.sh
. "$(dirname "$0")/hosts.sh"

make_hosts 4 0 0
# Under --export=NONE, the script has only a login's PATH to find the binary on.
mkdir bin
cp "$dustcart" bin/dustcart
mount --bind bin /usr/local/sbin
chmod 755 "$scratch"
mkdir controller host{2,3,4}
mungekey --create --keyfile "$scratch/munge.key"
munged --foreground --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>munge.log &
await test -S munge.socket

export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=check
SlurmctldHost=host1
SlurmdTimeout=10
MessageTimeout=3
AuthInfo=socket=$scratch/munge.socket,cred_expire=10
StateSaveLocation=$scratch/controller
SlurmdSpoolDir=$scratch/%n
SlurmctldPidFile=$scratch/controller.pid
SlurmdPidFile=$scratch/%n.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
MpiDefault=none
NodeName=host[2-4] CPUs=$(nproc)
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
slurmctld -D >controller.log 2>&1 &
for host in 2 3 4; do start_on "$host" slurmd -D >"host$host.log" 2>&1; done
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
nodes_are() { [[ $(sinfo --noheader --states "$1" --format %N 2>/dev/null) == "$2" ]]; }
await nodes_are idle 'host[2-4]'
sinfo --version

script=$root/deploy/slurm/dustcart.sbatch
make_up 1000
job=(made-up.vrp --effort "${EFFORT:-1e7}" --width 6)
first=$(sbatch --parsable --nodes 3 --export NONE --output first.log "$script" "${job[@]}")
solve_here "${job[@]}"
await grep --quiet --no-messages '%  cost' first.log
[[ $(grep -c "worker joined.*\"slots\":$(nproc)" "dustcart-$first/coordinator.log") == 3 ]]

# As in a power cut, nobody is told.
touch cut-4
ip netns pids host4 | xargs kill -9
await nodes_are down host4
[[ $(squeue --noheader --format %T) == RUNNING && ! -e dustcart-$first/out/plan.json ]]
await test -s "dustcart-$first/out/plan.json"
await queue_is_empty
cat first.log
scontrol show job "$first" | grep JobState=COMPLETED
equals_local "dustcart-$first/out/plan.json"

echo "the plan equals the local one"

export DUSTCART_BIN=$dustcart
make_up 300
second=$(DUSTCART_JOB_DIR=second sbatch --parsable --nodes 2 --output second.log "$script" made-up.vrp --effort 1e11)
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
