"""Small tables of volumes, and what the files made from them hold."""

from lxml import etree

HEADER = "start,access_point,supplier,brp,fsp,regime,supply_direction,delivery_direction,power"
POINT, POINT_2, POINT_3 = "200000000000000011", "200000000000000028", "200000000000000035"
SUP, SUP_2, BRP, BRP_2, FSP, FSP_2 = (f"{each:08}{97 - each % 97:02}" for each in range(2_000_001, 2_000_007))


def row(start, power, point=POINT, sup=SUP, brp=BRP, fsp=FSP, regime="CSM", supply="Off-take", way="DeliveryUp"):
    return f"{start},{point},{sup},{brp},{fsp},{regime},{supply},{way},{power}"


def table(*rows, extra=""):
    return "".join(f"{line}\n" for line in (HEADER + extra, *rows))


def observations(data):
    """By the values that lead to each series, read without the product's own reader."""

    def names(element):
        return [each.text for each in element if not len(each) and not each.tag.endswith(("Counter", "UnitType"))]

    return {
        tuple(name for parent in [*reversed([*series.iterancestors()][:-1]), series] for name in names(parent)): {
            int(each.findtext("Position")): each.findtext("Quantity") for each in series.iter("Observation")
        }
        for series in etree.fromstring(data).iter("ToETimeSeries")
    }
