#!/bin/sh
# Runs a one-node Slurm in namespaces of its own, until standard input closes. Needs root.
# Usage: cluster.sh FOLDER. Once it prints "ready", a client uses it with
#   SLURM_CONF=FOLDER/slurm.conf nsenter --net=/proc/THIS_PROCESS/ns/net COMMAND
set -eu
folder=$1
if [ $$ != 1 ]; then
    # As process 1 of its namespace, this script takes every daemon and job with it when it ends.
    exec unshare --net --pid --fork --kill-child --mount-proc sh "$0" "$folder"
fi

# Slurm resolves no address, not even loopback's, unless the machine has one besides loopback.
# Both ends of this pair stay in the namespace, so it leads nowhere.
ip link set lo up
ip link add near type veth peer name far
ip address add 192.0.2.1/32 dev near
ip link set near up

host=$(hostname -s)
mkdir "$folder/state" "$folder/spool"
cat >"$folder/slurm.conf" <<END
ClusterName=netrep
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
KillWait=2
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
NodeName=node NodeHostname=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=20000
PartitionName=usual Nodes=node Default=YES
PartitionName=repairs Nodes=node
END
export SLURM_CONF="$folder/slurm.conf" PATH="$PATH:/usr/sbin"
slurmctld -D >"$folder/slurmctld.log" 2>&1 &
slurmd -D -N node >"$folder/slurmd.log" 2>&1 &

tries=0
until [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; do
    tries=$((tries + 1))
    if [ $tries = 150 ]; then
        tail "$folder/slurmctld.log" "$folder/slurmd.log" >&2
        exit 1
    fi
    sleep 0.2
done
echo ready
read -r _ || true
