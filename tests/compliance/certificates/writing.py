"""Small Digital Calibration Certificates of fictional devices."""

from django.core.files.uploadedfile import SimpleUploadedFile


def quantity(role, values, unit, uncertainty="", coverage="2"):
    stated = (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{uncertainty}</si:uncertaintyXMLList>"
        f"<si:coverageFactorXMLList>{coverage}</si:coverageFactorXMLList></si:expandedUncXMLList>"
    )
    return (
        f'<dcc:quantity refType="basic_{role}"><dcc:name><dcc:content>{role}</dcc:content></dcc:name>'
        f"<si:realListXMLList><si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
        f"{stated if uncertainty else ''}</si:realListXMLList></dcc:quantity>"
    )


def result(*quantities, status=""):
    condition = f"<dcc:influenceCondition><dcc:status>{status}</dcc:status></dcc:influenceCondition>"
    return (
        f"<dcc:measurementResult><dcc:influenceConditions>{condition if status else ''}</dcc:influenceConditions>"
        "<dcc:results><dcc:result><dcc:name><dcc:content>Table</dcc:content></dcc:name>"
        f"<dcc:data><dcc:list>{''.join(quantities)}</dcc:list></dcc:data></dcc:result></dcc:results>"
        "<dcc:measuringEquipments><dcc:measuringEquipment><dcc:identifications><dcc:identification>"
        "<dcc:value>REF-1</dcc:value></dcc:identification></dcc:identifications></dcc:measuringEquipment>"
        "</dcc:measuringEquipments></dcc:measurementResult>"
    )


def certificate(serial, *results, conformity="pass"):
    return f"""<?xml version="1.0" encoding="utf-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<dcc:administrativeData>
<dcc:coreData><dcc:uniqueIdentifier>C-77</dcc:uniqueIdentifier>
<dcc:endPerformanceDate>2026-11-03</dcc:endPerformanceDate></dcc:coreData>
<dcc:items><dcc:item><dcc:identifications><dcc:identification><dcc:value>{serial}</dcc:value>
</dcc:identification></dcc:identifications></dcc:item></dcc:items>
<dcc:calibrationLaboratory><dcc:contact><dcc:name><dcc:content>Labo Fictif Liège</dcc:content></dcc:name>
</dcc:contact></dcc:calibrationLaboratory>
<dcc:statements><dcc:statement><dcc:conformity>{conformity}</dcc:conformity></dcc:statement></dcc:statements>
</dcc:administrativeData>
<dcc:measurementResults>{"".join(results)}</dcc:measurementResults>
</dcc:digitalCalibrationCertificate>"""


def upload(content):
    return SimpleUploadedFile("certificate.xml", content.encode() if isinstance(content, str) else content)
