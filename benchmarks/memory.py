"""The peak resident memory of the heaviest requests, each in a new web process, on the register in CITYGATE_HOME."""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.commands import run

_BOUNDARY = "bench-boundary"
_UPLOADS = {
    "ten controls": "controls.csv",
    "ten stations": "stations.csv",
    "a flat list of 5,000 rows": "light.csv",
    "a workbook of 100,000 rows": "long.xlsx",
    "a .zip that unpacks to 183 MiB": "packed.zip",
    "Infeed-GCV, as large as a request takes": "small-infeed.txt",
    "Infeed-GCV of nearly 100 MiB": "infeed.txt",
}


def _measured(arguments: list[str], environment: Mapping[str, str]) -> dict[str, Any]:
    """Run one request in a new process, which reports its own peak memory. That of its PDF typesetter is sampled."""
    command, typesetter = [sys.executable, "-m", "benchmarks.one_request", *arguments], 0
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            listed = (line.split() for line in run(["ps", "-A", "-o", "ppid=,rss="], environment).splitlines())
            typesetter = max(typesetter, sum(int(kib) for parent, kib in listed if int(parent) == process.pid) // 1024)
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        return dict(json.loads(process.communicate()[0])) | {"typesetter": typesetter}


def _form(file: Path) -> Path:
    part = f"--{_BOUNDARY}\r\nContent-Disposition: form-data; name="
    with (form := file.with_suffix(".form")).open("wb") as body, file.open("rb") as content:
        body.write(f'{part}"dry_run"\r\n\r\ntrue\r\n{part}"file"; filename="{file.name}"\r\n\r\n'.encode())
        shutil.copyfileobj(content, body)
        body.write(f"\r\n--{_BOUNDARY}--\r\n".encode())
    return form


def measure(register: Path, scratch: Path, environment: Mapping[str, str]) -> Iterator[str]:
    """Yield the lines of the table. This adds data to the installation."""
    (folder := scratch / "uploads").mkdir()
    about = json.loads(run([sys.executable, "-m", "benchmarks.heavy_inputs", str(register), str(folder)], environment))
    statement = f"/cost-statements/PRINT/{about['year']}/"
    hours = f"/metering/stations/{about['station']}/?from={about['first']}&to={about['last']}&by=hour&per=line"
    pages = (
        *("/", "/audit/?type=stations.volume&export=csv", "/audit/?type=compliance.seriescheck&export=xlsx"),
        *("/series-checks/?export=xlsx", "/register/export/", statement, f"{statement}pdf/", f"{statement}xlsx/"),
        *(f"/parties/PRINT/{name}/" for name in ("dossier", "annex-1", "labels")),
        *(f"{hours}&export=csv", f"/due/?as_of={about['year'] + 2}-12-31&export=xlsx", "/forecast/"),
    )

    def line(name: str, web: dict[str, Any], worker: object = "") -> str:
        size = f"{web['bytes'] / 2**20:.1f}"
        return f"| {name} | {web['status']} | {size} | {web['peak']} | {web['typesetter'] or ''} | {worker} |"

    def posted(name: str, url: str, body: Path, content_type: str) -> Iterator[str]:
        headers = json.dumps({"HTTP_AUTHORIZATION": about["token"], "CONTENT_TYPE": content_type})
        web, worker = _measured([headers, url, str(body)], environment), _measured([], environment)
        yield line(f"{name}: {worker['status']}", web, worker["peak"] if web["status"] == 202 else "")
        if worker["status"] == "previewed" and not url.endswith("confirm/"):
            (empty := folder / "empty.json").write_text("{}")
            yield from posted("confirming it", f"{url}{worker['id']}/confirm/", empty, "application/json")

    yield "| request | status | answer, MiB | web process, MiB (target 400) | typesetter | worker |"
    yield "| --- " * 6 + "|"
    for url in pages:
        yield line(f"`{url}`", _measured([json.dumps({"HTTP_COOKIE": about["cookie"]}), url], environment))
    for name, file in _UPLOADS.items():
        yield from posted(name, "/api/v1/files/", _form(folder / file), f"multipart/form-data; boundary={_BOUNDARY}")
