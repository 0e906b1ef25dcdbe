import pytest

from tests import world

# Two stations as a department's workbook has them.
DEPARTMENT = {
    "parties": "code,name,role\nTSO,Transgas,tso\nNOORD,Net Noord,dso\nZUID,Net Zuid,dso",
    "list": """station,dso,series,annual_volume,line,serial,installed_on,last_series_check
        41000,NOORD,yes,48200000,1,M-11,2001,2026-03-10
        ,,,,2,M-12,2001,
        41007,NOORD,yes,12500000,1,M-21,ca. 1999 (uit het archief),
        ,,,,2,M-22,2014-06-02,""",
    "controls": "serial,date,kind,accredited\nM-11,2016 (rev.),,yes",
    "series_checks": """station,date,deviation,verdict
        41000,2022,0.21,
        41000,2023,0.34,
        41000,2024,0.48,
        41000,2025,0.66,
        41007,2022,-0.1,
        41007,2024,0.05,
        41007,2025,-0.02,
        41007,okt 2025,,pass""",
}


@pytest.fixture
def department(empty):
    world.load(DEPARTMENT)
