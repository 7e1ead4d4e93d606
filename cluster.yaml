# A room of machines as one Ray cluster. docs/cluster.md explains each step.
#
#   1. Put in your machines' addresses, your SSH user and its key.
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
  # A key without a passphrase. Ray copies it to the head, which sets up the other machines with it.
  ssh_private_key: ~/.ssh/YOUR_KEY

file_mounts:
  ~/campaign-cluster/dist: ./dist
  ~/campaign-cluster/pins.txt: ./pins.txt
  ~/tables.yaml: ./tables.yaml

# Every node gets the same build of this package, on the same pinned dependencies. Of machines that share a
# home folder, the first installs it and the others find it done.
setup_commands:
  - |-
    cd ~/campaign-cluster && flock install.lock sh -ec '
      wheel=$(ls -t dist/campaign-*.whl | head -n 1)
      build=$({ python3 --version; cat "$wheel" pins.txt; } | sha256sum)
      if [ "$(cat venv/build 2>/dev/null)" != "$build" ]; then
        rm -f venv/build
        python3 -m venv venv
        venv/bin/pip install --constraint pins.txt "$wheel"
        venv/bin/pip install --force-reinstall --no-deps "$wheel"
        echo "$build" >venv/build
      fi
      # For the shell of `ray attach`, in which Ray also looks for `ray`.
      grep -qs campaign-cluster/venv ~/.bashrc || echo "export PATH=~/campaign-cluster/venv/bin:\$PATH" >>~/.bashrc
    '

# Ray's usual start commands begin with `ray stop`, which ends every Ray process it can, whoever started it.
# `campaign.cluster.restart` ends only those of an earlier `ray up`. Ray's second autoscaler would take the
# head for a worker and start no other machine, so the first one is used.
head_start_ray_commands:
  - >-
    ulimit -n "$(ulimit -Hn)"; export RAY_enable_autoscaler_v2=0;
    ~/campaign-cluster/venv/bin/python -P -m campaign.cluster.restart ray start --head --port=6379
    --autoscaling-config=~/ray_bootstrap_config.yaml --include-dashboard=false --disable-usage-stats

worker_start_ray_commands:
  - >-
    ulimit -n "$(ulimit -Hn)";
    ~/campaign-cluster/venv/bin/python -P -m campaign.cluster.restart ray start --address=$RAY_HEAD_IP:6379
