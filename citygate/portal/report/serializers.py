"""The report's figures as the API gives them."""

from dataclasses import asdict
from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, DateField, IntegerField

from citygate.portal.report.figures.report import Report
from core.api import fields
from formats.tables.months import iso_month
from incidents.api.serializers import IncidentTimesSerializer


class ReportRateSerializer(serializers.Serializer):
    day = DateField(help_text="The month's last day, or today.")
    percent = fields.decimal(1, null=True)
    compliant = IntegerField()
    in_scope = IntegerField()
    overdue = IntegerField()
    no_records = IntegerField(help_text="Stations that are left out, because their records begin later.")
    trend_percent = fields.decimal(1, "With those stations as they stood in their first month with records.", null=True)


class ReportWorkSerializer(serializers.Serializer):
    planned = IntegerField(help_text="Up to the report's day: `done` and `not_done`.")
    done = IntegerField(help_text="`on_time`, `late` and `undated`.")
    on_time = IntegerField()
    late = IntegerField()
    undated = IntegerField(help_text="Done, but the records begin too late to tell when it was due.")
    not_done = IntegerField()
    ahead = IntegerField(help_text="Planned for later in the year, and done already.")
    to_come = IntegerField()
    planned_for_year = IntegerField()


class ReportCostSerializer(serializers.Serializer):
    recorded = fields.decimal(2)
    forecast = fields.decimal(2, "Up to the report's day.")
    difference = fields.decimal(2)
    forecast_for_year = fields.decimal(2)


class ReportPartSerializer(serializers.Serializer):
    work = ReportWorkSerializer()
    cost = ReportCostSerializer()


class ReportDsoSerializer(ReportPartSerializer):
    dso = CharField()
    trend = ReportRateSerializer(many=True)


class ReportFailuresSerializer(serializers.Serializer):
    name = CharField(allow_blank=True, help_text="The make or the ages. Empty if unknown.")
    tested = IntegerField(help_text="A meter counts once for each year in which it was tested.")
    failed = IntegerField()
    undecided = IntegerField(help_text="In a failed series check that cannot be held against one of its meters.")
    percent = fields.decimal(1)
    percent_at_most = fields.decimal(1, "With the undecided ones.")


class ReportEnergySerializer(serializers.Serializer):
    corrections = IntegerField()
    correction_kwh = IntegerField()
    amount = fields.decimal(2, "In euro, of the months that have a price.", null=True)
    unpriced_kwh = IntegerField(help_text="The size of the rest, without its sign.")


class ReportEnergyMonthSerializer(ReportEnergySerializer):
    month = CharField()


class ReportCaveatsSerializer(serializers.Serializer):
    assumed_prices = BooleanField(help_text="The forecast uses a unit cost that nobody has set.")
    stations_not_in_plan = IntegerField(help_text="They lack a meter, a date or older records.")
    done_without_cost = IntegerField()
    cost_at_former_stations = fields.decimal(2, "Spent at stations that have passed to another DSO.")
    unsettled_corrections = IntegerField()
    corrected_months_without_data = IntegerField()


class ManagementReportSerializer(ReportPartSerializer):
    month = CharField()
    day = DateField(help_text="The last day that counts.")
    in_doubt = IntegerField(help_text="Stations with a meter in doubt on that day.")
    trend = ReportRateSerializer(many=True)
    series_checks = ReportPartSerializer()
    controls = ReportPartSerializer()
    dsos = ReportDsoSerializer(many=True)
    failures_by_make = ReportFailuresSerializer(many=True)
    failures_by_age = ReportFailuresSerializer(many=True)
    energy = ReportEnergySerializer()
    energy_per_month = ReportEnergyMonthSerializer(many=True)
    incidents = IncidentTimesSerializer(many=True)
    caveats = ReportCaveatsSerializer()


def serialized(report: Report) -> dict[str, Any]:
    period, costs = report.period, report.costs

    def part(dso: str = "", is_check: bool | None = None) -> dict[str, Any]:
        return {"work": report.tally(dso, is_check), "cost": costs.until(period.day, dso, is_check)}

    def trend(dso: str = "") -> list[dict[str, Any]]:
        percents = report.trend(dso)
        return [
            asdict(rate) | {"percent": rate.percent, "trend_percent": percents.get(month)}
            for month, rate in report.rates(dso).items()
        ]

    figures = part() | {
        "month": iso_month(period.month),
        "day": period.day,
        "in_doubt": report.in_doubt,
        "trend": trend(),
        "series_checks": part(is_check=True),
        "controls": part(is_check=False),
        "dsos": [{"dso": dso, "trend": trend(dso)} | part(dso) for dso in report.dsos],
        "failures_by_make": report.by_make,
        "failures_by_age": report.by_age,
        "energy": report.energy(),
        "energy_per_month": [{"month": iso_month(each)} | asdict(report.energy(each)) for each in period.twelve_months],
        "incidents": report.incidents.values(),
        "caveats": {
            "assumed_prices": costs.assumed_prices,
            "stations_not_in_plan": len(report.plan.left_out),
            "done_without_cost": len(costs.done_without_cost),
            "cost_at_former_stations": costs.at_former_stations,
            "unsettled_corrections": report.unsettled_corrections,
            "corrected_months_without_data": report.months_without_data,
        },
    }
    return ManagementReportSerializer(figures).data
