"""The rules in deploy/, run by Prometheus's own promtool."""

import os
import shutil
import subprocess

import pytest
import yaml

from tests.paths import ROOT

RULES = ROOT / "deploy" / "alerts.yml"

pytestmark = pytest.mark.skipif(
    not (shutil.which("promtool") or os.environ.get("REQUIRE_TOOLS")), reason="needs promtool, of Debian's prometheus"
)

# A series, a value at which all is well, one at which it is not, and the alert that it must then raise alone.
CASES = [
    ('failed_messages{medium="sms",urgent="true"}', 0, 1, "UrgentMessagesFailed"),
    ('failed_messages{medium="email",urgent="false"}', 0, 1, "MessagesFailed"),
    ('outbox_age_seconds{medium="sms",urgent="true"}', 20, 130, "UrgentMessagesWait"),
    ("undelivered_incidents", 0, 1, "IncidentUndelivered"),
    ("unacknowledged_incident_age_seconds", 900, 1860, "IncidentUnacknowledged"),
    ("late_monthly_reports", 0, 1, "MonthlyReportLate"),
]


def test_each_fault_raises_its_alert(tmp_path):
    tests = [
        {
            "interval": "1m",
            "input_series": [
                {"series": f"citygate_{series}", "values": f"{well} {unwell}"},
                {"series": 'up{job="citygate"}', "values": "1 1"},
            ],
            "promql_expr_test": [
                {"expr": 'count by (alertname) (ALERTS{alertstate="firing"})', "eval_time": at, "exp_samples": firing}
                for at, firing in (("0m", []), ("1m", [{"labels": f'{{alertname="Citygate{alert}"}}', "value": 1}]))
            ],
        }
        for series, well, unwell, alert in CASES
    ]
    (path := tmp_path / "tests.yml").write_text(yaml.safe_dump({"rule_files": [str(RULES)], "tests": tests}))
    for command in (["check", "rules", RULES], ["test", "rules", path]):
        done = subprocess.run(["promtool", *command], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
