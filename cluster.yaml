# A room of machines as one Ray cluster. docs/cluster.md explains each step.
#
#   1. Put in your machines' addresses and your SSH user.
#   2. In this checkout: python -m pip wheel --no-deps --wheel-dir dist .
#   3. ray up cluster.yaml
#   4. ray attach cluster.yaml, then: campaign launch tables.yaml --address auto
#
# Each machine needs Linux, rsync, and the same Python, 3.11 or newer, as `python3` with its venv module.
cluster_name: campaign

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12, 192.0.2.13, 192.0.2.14]

auth:
  ssh_user: YOUR_USER

# Both are the number of worker_ips, so that every machine is used.
min_workers: 4
max_workers: 4

file_mounts:
  ~/campaign-cluster/dist: ./dist
  ~/campaign-cluster/pins.txt: ./pins.txt
  ~/tables.yaml: ./tables.yaml

# Every node gets the same build of this package, on the same pinned dependencies.
setup_commands:
  - python3 -m venv ~/campaign-cluster/venv
  - ~/campaign-cluster/venv/bin/pip install --constraint ~/campaign-cluster/pins.txt ~/campaign-cluster/dist/campaign-*.whl
  - ~/campaign-cluster/venv/bin/pip install --force-reinstall --no-deps ~/campaign-cluster/dist/campaign-*.whl
  # Ray's own commands look for `ray` in an interactive shell.
  - grep -q campaign-cluster/venv ~/.bashrc || echo 'export PATH=~/campaign-cluster/venv/bin:$PATH' >> ~/.bashrc

# Ray's usual start commands begin with `ray stop`, which ends every Ray process it can, whoever started it.
# These do not, so run `ray down cluster.yaml` before a second `ray up`.
head_start_ray_commands:
  - >-
    ulimit -n "$(ulimit -Hn)"; ~/campaign-cluster/venv/bin/ray start --head --port=6379
    --autoscaling-config=~/ray_bootstrap_config.yaml --include-dashboard=false --disable-usage-stats

worker_start_ray_commands:
  - ulimit -n "$(ulimit -Hn)"; ~/campaign-cluster/venv/bin/ray start --address=$RAY_HEAD_IP:6379
