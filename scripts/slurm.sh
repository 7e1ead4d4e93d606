#!/bin/bash
# Runs a campaign on a Slurm allocation, with one Ray node on each machine:
#
#   sbatch --nodes=8 --time=12:00:00 scripts/slurm.sh tables.yaml --db postgresql://USER@HOST/campaign
#
# The arguments go to `campaign launch`. `campaign` and `ray` must be on PATH on every node. A job that is
# about to run out of time saves its slices. One that is pre-empted or cancelled loses the slices that were
# running, at most 30 s each, because Slurm then ends Ray at once. Either continues when it runs again.
#
#SBATCH --job-name=campaign
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
set -euo pipefail

port=${CAMPAIGN_RAY_PORT:-$((20000 + SLURM_JOB_ID % 10000))}
# Slurm runs this script on the allocation's first node, which becomes the head.
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
address=${nodes[0]}:$port

# Only this job knows the token, so nobody else on the network can run code on its nodes.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0

# The address dies with the job, so the driver must not advise resuming there.
export CAMPAIGN_RELAUNCH="submit the job again"

# Ray's usual folder, /tmp/ray, belongs to whoever used the node first.
RAY_TMPDIR=$(mktemp -d "${RAY_TMPDIR:-/tmp}/ray-XXXXXX")
export RAY_TMPDIR

# Left to themselves, Ray's agents would stay for a minute after their node has ended.
kill_tree() {
    for child in $(pgrep -P "$1"); do kill_tree "$child"; done
    kill -KILL "$1"
}

# Runs on each node until its input ends. A signal would end it too, but Slurm reports that as an error.
run_node() {
    (umask 077 && mkdir -p "$RAY_TMPDIR") && [ -O "$RAY_TMPDIR" ] || exit 1
    ray start --block "$@" >"$RAY_TMPDIR/start.log" 2>&1 </dev/null &
    ray=$!
    # A process that was just starting ends by itself, and writes its last logs meanwhile.
    trap '{ kill_tree "$ray"; wait "$ray"; sleep 2; rm -rf "$RAY_TMPDIR"; } 2>/dev/null' EXIT
    trap 'exit 0' TERM
    while kill -0 "$ray" 2>/dev/null; do
        read -rt 1
        # A status above 128 means that the second is over, and the input is not.
        (($? > 128)) || exit 0
    done
    echo "Ray has ended on $(hostname):" >&2
    tail -n 20 "$RAY_TMPDIR/start.log" >&2
    exit 1
}

# The nodes' input is this pipe, which stays open for as long as its one writer lives.
mkfifo "$RAY_TMPDIR/input"
sleep infinity >"$RAY_TMPDIR/input" &
writer=$!
exec 3<"$RAY_TMPDIR/input"
trap 'kill "$writer" 2>/dev/null || true; wait; rm -rf "$RAY_TMPDIR"' EXIT

start_node() {
    local node=$1
    shift
    # Workers need no database, so they do not get its password.
    env -u CAMPAIGN_DB -u PGPASSWORD srun --nodes=1 --ntasks=1 --nodelist="$node" --cpu-bind=none --export=ALL \
        bash -c "$(declare -f kill_tree run_node); run_node \"\$@\"" ray-node "$@" <&3 &
}

start_node "${nodes[0]}" --head --port="$port" --include-dashboard=false
head_step=$!
deadline=$((SECONDS + 120))
until ray health-check --address="$address" >/dev/null 2>&1; do
    if ((SECONDS > deadline)) || ! kill -0 "$head_step" 2>/dev/null; then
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
# The warning of the time limit is USR1, because Slurm would log a TERM as a cancelled job.
trap 'kill -TERM "$driver" 2>/dev/null || true' USR1 TERM INT
# A signal ends `wait` early, so wait again while the driver saves its slices.
status=0
wait "$driver" || status=$?
while kill -0 "$driver" 2>/dev/null; do
    status=0
    wait "$driver" || status=$?
done
exit "$status"
