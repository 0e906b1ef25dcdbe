"""The contract's example of each message, with valid numbers, and its gaps and slips of date mended."""

from formats.mia.messages import read_message
from formats.tables.sources import InputFile

TSO, DSO, SHIPPER, OTHER_SHIPPER = "2000000000015", "2000000000022", "2000000000039", "2000000000046"
GOS, OTHER_GOS = "200000000000001001", "200000000000001018"
POINT, OTHER_POINT = "200000000300000001", "200000000300000018"

AUGUST, SEPTEMBER = "01082004 05:00;01092004 04:00", "01092007 05:00;01102007 04:00"
FACTORS = "0,96581178; 0,90436767;" * 12


def allocated(profile, direction, category, first, others, unit="KWH"):
    hours = f"{first};" + f"{others};" * 23 + ";" + "H;" * 24 + ";"
    return f"01032004 06:00;02032004 05:00;SUM({SHIPPER},{profile});{direction};{category};{unit};{hours} {GOS};2;11.0;"


BODIES = {
    "PORTFOLIO": [
        f"14102004 05:00;15102004 04:00;SUM({SHIPPER},S31);E12-E17;KWH;77526,12;H;{GOS};100;",
        f"14102004 05:00;15102004 04:00;SUM({SHIPPER},S31);E12-E17;KWH;46650,00;H;{OTHER_GOS};100;",
        f"14102004 05:00;15102004 04:00;SUM ({SHIPPER}, S32);E12-E17;KWH;15348,87;H;{OTHER_GOS};100;",
    ],
    "CLIENTSWITCH": [
        f"{AUGUST};{POINT};Sucrerie Dupont;H;{GOS};{SHIPPER};{DSO};",
        f"{AUGUST};{OTHER_POINT};Suikerfabriek Vandenbrugge;H;{GOS};{SHIPPER};{DSO};",
    ],
    "PRODUCTIONSWITCH": [
        f"{AUGUST};{POINT};???;H;{GOS};{SHIPPER}; {DSO};",
        f"{AUGUST};{OTHER_POINT};???;H;{GOS}; {SHIPPER};{DSO};",
    ],
    "HMETERING": [
        f"12102011 22:00;{POINT};A+;KWH;;;;33333,47;;;;H;1;STEENBAKKERIJ - HAL 1;;;",
        f"12102011 22:00;{OTHER_POINT};A-;KWH;;;;300,31;;;;H;1;PRODUCTION X;;;",
    ],
    "DMETERING": [
        f"13092011 05:00;14092011 04:00;{point};{direction};KWH;{f';;;{value};' * 24};;;;{f';;;{code};' * 24};;;;1;;;;"
        for point, direction, value, code in ((POINT, "A+", "913,96", "H"), (OTHER_POINT, "A-", "0,00", "V"))
    ],
    "FAULTMESSAGE": [
        "Error;1.1.4.1;Format Fault. Invalid Content. Invalid Validity Code;Line;Body(Line 1);"
        f"{{22022006 19:00;22022006 20:00;{POINT};A+;KWH;;;;0;;;;0;;;;?;;;;H;1;;;}};",
        "WARNING;2.3;Shipper with EAN not valid on date;nothing;;;",
    ],
    "GRF": [
        f"01092004 05:00;02092004 04:00;{GOS};2;3;0;{FACTORS};",
        f"02092004 05:00;03092004 04:00;{GOS};2;3.0;{FACTORS};",
    ],
    "KCF": [f"02092004 05:00;03092004 04:00;UDF;S32;{FACTORS}", f"02092004 05:00;03092004 04:00;UDF;S41;{FACTORS};"],
    "KCFD": [f"02092004 05:00;03092004 04:00;UDF;S32;{FACTORS};"],
    "ALLOCATION": [
        allocated("S30", "E12-E17", "E13", "1000,37", "800,11"),
        allocated("S30", "E12-E18", "E13", "500,48", "400,22"),
        allocated("S31", "E12-E17", "B17", "520,48", "321,35"),
        allocated("S32", "E12-E17", "B18", "720,59", "589,35"),
        allocated("S41", "E12-E17", "B17", "920,60", "633,22"),
        allocated("S88", "E12-E17", "", "0,95", "1,03", unit=""),
        allocated("S98", "E12-E17", "", "3162,04", "2344,03"),
        allocated("S98", "E12-E18", "", "500,48", "400,22"),
    ],
    "INFEED-GCV": [
        f"21092004 05:00;22092004 04:00; {GOS};200000000100000003;200000000200000019;99999;1;"
        + "".join(f"{value};" * 24 + ";" for value in ("12946,11", "11,6052", "150240,81", "0,5"))
        + "2;"
    ],
    "ICFDAI": [
        f"{SEPTEMBER};{GOS};2;1;0,96581178;67;3.0;S30;E12-E17;{SHIPPER};989,17;5656,48;",
        f"{SEPTEMBER};{GOS};2;1;0,96581178;67;3.0;S30;E12-E18;{SHIPPER};89,17;656,48;",
        f"{SEPTEMBER};{GOS};2;1;0,96581178;67;3.0;S31; E12-E17;{OTHER_SHIPPER};0,61;0,19;",
    ],
    "FEEDBACK": [f"{SEPTEMBER};{GOS};2;1;AcceptAlloc;"],
    "BROADCAST": [f"{SEPTEMBER};{GOS};1;21102004 14:31;FEEDBACK;Accepted;"],
}
ORIGINAL = [
    "[ORIGINAL TYPE];DMETERING;",
    "[ORIGINAL REFERENCE];DMet20060501.txt;",
    "[ORIGINAL RECEPTION];18012006; 09:27;",
]


def example(subject, body=None):
    """The first record is on line 9, and in a FAULTMESSAGE on line 12."""
    body = BODIES[subject] if body is None else body
    header = [f"[SUBJECT];{subject};2.0.0;", "[TIME ZONE];+0100;", "[CREATED ON];12102004; 03:00:00;", "[MARKET];27;"]
    header += [f"[TO];{TSO};", f"[FROM];{DSO};", f"[MS];{DSO};", *(ORIGINAL if subject == "FAULTMESSAGE" else [])]
    return "\r\n".join(
        [*header, "[BODY START]", *body, "[BODY END]", f"[NUMBER OF LINES IN BODY];{len(body)};", ""]
    ).encode()


def message_in(data):
    return read_message(InputFile("message.txt", data))
