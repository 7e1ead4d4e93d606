"""The settings that keep a Ray on this machine from contacting any other.

By default Ray finds its address by way of a public DNS server, sends usage reports and queries the metadata
addresses of cloud providers.
"""

import os
import secrets
import site
from pathlib import Path

LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
NO_REPORTS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
    # Under `uv run`, Ray would upload the working directory, database and all.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
# Not passed on to Ray's processes: the database's secrets, and the settings of any other cluster.
_PRIVATE = ("CAMPAIGN_DB", "PGPASSWORD", "RAY_ADDRESS", "RAY_AUTH_TOKEN_PATH")


def quiet_environment(folder: Path) -> dict[str, str]:
    """Returns the environment for Ray's own processes, with a new token and `folder` as their home.

    It also writes a file into that folder, which keeps Ray from querying the metadata addresses.
    """
    # Ray skips the metadata queries when its home names the provider.
    (folder / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
    inherited = {key: value for key, value in os.environ.items() if key not in _PRIVATE}
    real_home = {"XDG_CACHE_HOME": os.path.expanduser("~/.cache"), "PYTHONUSERBASE": site.getuserbase()}
    own = {"HOME": str(folder), "RAY_AUTH_TOKEN": secrets.token_hex(32)}
    return real_home | inherited | LOOPBACK | NO_REPORTS | own
