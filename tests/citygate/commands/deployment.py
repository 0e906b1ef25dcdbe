"""What the files in deploy/ say, read as Docker and systemd read them."""

import json
import re
import shlex

import yaml

from tests.paths import ROOT

DEPLOY = ROOT / "deploy"
INSTALLED = "/opt/citygate/bin/citygate"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
SERVICES = {name: each for name, each in COMPOSE["services"].items() if each["image"] == "citygate"}


def in_dockerfile(instruction):
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
    return json.loads(re.search(rf"^{instruction} .*?(\[.*\])$", text, re.M)[1])


def in_unit(name, key):
    return re.findall(rf"^{key}=(.*)", (DEPLOY / "systemd" / name).read_text(), re.M)


def unit_command(name):
    (line,) = in_unit(re.sub(r"@\w+", "@", name), "ExecStart")
    return shlex.split(line.replace("$$", "$").replace("%%", "%"))


def target_commands():
    """By service, what starting citygate.target runs."""
    units = " ".join(in_unit("citygate.target", "Wants")).split()
    return {re.match(r"citygate-(\w+)", name)[1]: unit_command(name) for name in units}


def nginx_configuration(folder, portal, http_port, https_port):
    """The shipped files, on loopback ports and with all their paths in `folder`."""
    site = "".join((DEPLOY / "nginx" / name).read_text() for name in ("citygate.conf", "portal-systemd.conf"))
    for old, new in (
        ("listen 80 ", f"listen 127.0.0.1:{http_port} "),
        ("listen 443 ", f"listen 127.0.0.1:{https_port} "),
        ("127.0.0.1:8000", portal),
        ("/etc/citygate", str(folder)),
        ("/var/log/nginx", str(folder)),
    ):
        assert old in site
        site = site.replace(old, new)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    alone = f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr;"
    return f"{alone} events {{}} http {{ access_log off; {paths}\n{site} }}"
