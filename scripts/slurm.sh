#!/bin/bash
# Runs a campaign on a Slurm allocation, with one Ray node on each machine:
#
#   sbatch --nodes=8 --time=12:00:00 scripts/slurm.sh tables.yaml --db postgresql://USER@HOST/campaign
#
# The arguments go to `campaign launch`. `campaign` and `ray` must be on PATH on every node. A job that is
# pre-empted or runs out of time saves its slices; submitted again, it continues.
#
#SBATCH --job-name=campaign
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
#SBATCH --open-mode=append
set -euo pipefail

port=${CAMPAIGN_RAY_PORT:-$((20000 + SLURM_JOB_ID % 10000))}
# Slurm runs this script on the allocation's first node, which becomes the head.
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
address=${nodes[0]}:$port

# Only this job knows the token, so nobody else on the network can run code on its nodes.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0

steps=()
start_node() {
    local node=$1
    shift
    # Workers need no database, so they do not get its password.
    env -u CAMPAIGN_DB -u PGPASSWORD srun --nodes=1 --ntasks=1 --nodelist="$node" --cpu-bind=none --export=ALL \
        ray start --block "$@" &
    steps+=($!)
}
trap 'kill "${steps[@]}" 2>/dev/null || true' EXIT

start_node "${nodes[0]}" --head --port="$port" --include-dashboard=false
deadline=$((SECONDS + 120))
until ray health-check --address="$address" >/dev/null 2>&1; do
    if ((SECONDS > deadline)) || ! kill -0 "${steps[0]}" 2>/dev/null; then
        echo "error: Ray did not start at $address. If the port is taken, set CAMPAIGN_RAY_PORT." >&2
        exit 2
    fi
    sleep 1
done
for node in "${nodes[@]:1}"; do
    start_node "$node" --address="$address"
done

campaign launch "$@" --address "$address" &
driver=$!
trap 'kill -TERM "$driver"' TERM INT
# A signal ends `wait` early, so wait again while the driver saves its slices.
status=0
wait "$driver" || status=$?
while kill -0 "$driver" 2>/dev/null; do
    status=0
    wait "$driver" || status=$?
done
exit "$status"
