"""One made-up record, laid out in each format that rsdra reads."""

import io
import json

import numpy as np
import openpyxl
import scipy.io
import xlwt

DT = 0.02
GAL = np.round(1150 * np.sin(0.3 * np.arange(100)) * np.hanning(100), 1)
GAL -= np.eye(100)[1] * GAL.sum()  # K-NET removes the mean
PEAK = np.abs(GAL).max()


def rows(values, each, layout):
    return ["".join(format(v, layout) for v in values[i : i + each]) for i in range(0, len(values), each)]


def header(size, null, places):
    """`places` count from 1, as the formats' own documents do."""
    return [places.get(place, null) for place in range(1, size + 1)]


def at2(
    size_line=f"NPTS=  100, DT= {DT} SEC", quantity="ACCELERATION TIME SERIES IN UNITS OF G", component="90"
):
    title = f"Testville, 1/2/2003, Town Hall, {component}"
    return [
        "PEER NGA STRONG MOTION DATABASE RECORD",
        title,
        quantity,
        size_line,
        *rows(GAL / 980.665, 5, "14.7E"),
    ]


def csmip():
    lines = []
    for number, (component, values) in enumerate([(" 90 DEG", GAL), ("UP", GAL / 2)], 1):
        lines += ["CORRECTED ACCELEROGRAM  1-S1-03002.01", "UNCORRECTED ACCELEROGRAM DATA", "TESTVILLE"]
        lines += [
            "JAN 2, 2003",
            "1-S1-03002.01",
            "STATION NO. 1",
            "TOWN HALL",
            f"CHAN  {number}: {component}",
        ]
        lines += [
            f"PEAK ACCELERATION = {np.abs(values).max():9.3f}    CM/SEC/SEC",
            *rows([13043] * 100, 16, "5"),
        ]
        for kind, unit in (("ACCEL", "CM/SEC/SEC"), ("VELOC", "CM/SEC"), ("DISPL", "CM")):
            lines.append(f"  100 POINTS OF {kind} DATA EQUALLY SPACED AT  .020 SEC.  (UNITS: {unit})")
            # Large values fill their fields, and touch without a sign between them.
            lines += ["".join(f"{v:10.5f}"[:10] for v in values[i : i + 8]) for i in range(0, 100, 8)]
        lines.append(f"/&  ----------  END OF DATA FOR CHANNEL  {number}  ----------")
    return lines


def smc(kind="2 CORRECTED ACCELEROGRAM", rate=1 / DT):
    return [
        *[kind, "*", "TOWN", "  2003 01 02  Testville", "*", "station = Town Hall   component= 90", *"*****"],
        *rows(header(48, -32768, {13: 90, 16: 2, 17: 100}), 8, "10"),
        *rows(header(50, 1.7e38, {2: rate, 30: GAL.max(), 32: GAL.min()}), 5, "15.7E"),
        *["|", "| 2 comment lines"],
        *(row.replace("E+0", "E+").replace("E-0", "E-") for row in rows(GAL, 8, "11.4E")),
    ]


def cosmos(kind="Corrected acceleration", unit="cm/sec2(04)", azimuth=90):
    return [
        *[
            f"{kind:26}(Format v01.20 with 13 text lines)",
            "Testville",
            "*",
            "*",
            "Statn No: 1 Town Hall",
            *"***",
        ],
        *[
            f"Sta Chan  1: {azimuth} deg",
            *"****",
            " 100 Integer-header values follow on  10 lines, Format= (10I8)",
        ],
        *rows(header(100, -999, {1: 2, 54: azimuth}), 10, "8"),
        " 100 Real-header values follow on  20 lines, Format= (5F15.6)",
        *rows(header(100, -999.0, {34: 0.005, 62: 1000 * DT, 64: PEAK}), 5, "15.6f"),
        *["   1 Comment line(s) follow", "| resampled"],
        f"     100 acceleration pts, approx    2 secs, units={unit},Format=(8F10.3)",
        *rows(GAL, 8, "10.3f"),
        "End-of-data for Chan  1",
    ]


def knet(direction="E-W"):
    entries = {
        "Origin Time": "2003/01/02 03:04:00",
        "Station Code": "TST001",
        "Sampling Freq(Hz)": "50Hz",
        "Duration Time(s)": 2,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/8000000",
        "Max. Acc. (gal)": PEAK,
        "Memo.": "",
    }
    return [*(f"{key:18}{value}" for key, value in entries.items()), *rows(4000 * GAL - 11657, 8, "9.0f")]


def esm(kind="ACCELERATION", stream="HNE", peak=PEAK):
    entries = {"EVENT_NAME": "Testville", "SAMPLING_INTERVAL_S": DT, "NDATA": 100, "STREAM": stream}
    entries |= {"UNITS": "cm/s^2", "PGA_CM/S^2": peak, "DATA_TYPE": kind, "USER5": ""}
    return [*(f"{key}: {value}" for key, value in entries.items()), *rows(GAL, 1, ".6f")]


def geonet():
    lines = []
    for component, values in (("N90E", 10 * GAL), ("Up", 5 * GAL)):
        lines += ["Corrected accelerogram 20030102_030400_TEST GNS Science", "Site TEST", "Town Hall", *"***"]
        lines += [
            "Testville",
            *"*****",
            f"Component {component}",
            f"Acceleration:  peak {np.abs(values).max()} mm/s/s",
        ]
        lines += [*"**", *rows(header(40, 0, {34: 100, 35: 100, 36: 100}), 10, "8")]
        lines += rows(header(60, 0.0, {25: 0.005, 26: DT}), 10, "8.4f") + rows(values, 10, "8.1f") * 3
    return lines


def columns(heading, layout="{t:.2f},{a:.4f}"):
    return [*heading, *(layout.format(i=i, t=i * DT, ms=20 * i, a=a, b=-a / 2) for i, a in enumerate(GAL))]


def volume_1(title, values, each, layout, size="DURATION =  2.000", unit="SEC AND G/10"):
    text = [title, "TESTVILLE", "COMP N90E", f"NO. OF POINTS =   100   {size}", f"UNITS ARE {unit}"]
    return [
        *text,
        *rows([1] * 32, 16, "5d"),
        *rows([0.5] * 18, 8, "10.3f"),
        *rows(values, each, layout),
        "/&",
    ]


def asa():
    keys = {
        "ORIENTACION C1-C6 (rumbo;orientacion)": "/N90E/+V",
        "VEL. DE MUESTREO, C1-C6 (muestras/s)": "/50/50",
    }
    keys |= {
        "ALTITUD (m)": "2240",
        "NUM. TOTAL DE MUESTRAS, C1-C6": "/100/100",
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
    }
    top = ["ARCHIVO ESTANDAR DE ACELERACION:", *(f"{key:40}: {value}" for key, value in keys.items())]
    return columns([*top, "DATOS DE ACELERACION:", "-----+-----+", "CANAL-1 CANAL-2"], "{a:10.3f}{b:10.3f}")


def sac_header(quantity=5, version=6, scale=-12345, inclination=-12345):
    reals = header(70, -12345, {1: DT, 4: scale, 59: inclination})
    return reals, header(40, -12345, {7: version, 10: 100, 16: 1, 17: quantity, 36: 1})


def sac_as_text(version):
    reals, integers = sac_header(version=version)
    footer = rows(header(22, -12345, {1: DT}), 1, ".17g") if version == 7 else []
    return [
        *rows(reals, 5, "15.7G"),
        *rows(integers, 5, "10"),
        *["-12345  " * 3] * 8,
        *rows(GAL, 5, "15.7G"),
        *footer,
    ]


def sac(order="<", values=GAL, **stated):
    reals, integers = sac_header(**stated)
    parts = (
        np.array(reals, f"{order}f4"),
        np.array(integers, f"{order}i4"),
        np.array(b"-12345  " * 24),
        values.astype(f"{order}f4"),
        np.full(22 if integers[6] == 7 else 0, DT, f"{order}f8"),
    )
    return b"".join(part.tobytes() for part in parts)


def workbook(**sheets):
    book, image = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(image)
    return image.getvalue()


def old_workbook(table):
    book, image = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for number, row in enumerate(table):
        for column, cell in enumerate(row):
            sheet.write(number, column, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    book.save(image)
    return image.getvalue()


def matlab(variables, **options):
    scipy.io.savemat(image := io.BytesIO(), variables, **options)
    return image.getvalue()


def csmnc(quantity="CORRECTED ACCELERATION    UNIT: CM/SEC/SEC", component="EW"):
    return [
        "099ABC030102000001",
        "030102000000 2003-01-02 00:00:00 BTM",
        "TESTVILLE EARTHQUAKE, TESTVILLE,CHN",
        "STATION: 99ABC 30.100N 100.100E",
        f"COMP. {component}",
        quantity,
        "NO. OF POINTS:  100  EQUALLY SPACED INTERVALS OF:  .02  SEC",
        f"PEAK VALUE:  {-PEAK:.3f}   AT   0.94 SEC    DURATION:  2 SEC",
        "CSMNC",
        *rows([*GAL, 0, 0, 0, 0], 8, "14.6E"),
    ]


def event(**changes):
    series = {"name": "x", "dT": DT, "factor": 2, "data": (GAL / 2).tolist()} | changes
    return json.dumps(
        {"units": {"acceleration": "cm/s2"}, "Events": [{"numSteps": 100, "timeSeries": [series]}]}
    ).encode()


TABLE = [["time (s)", "acc (gal)"], *([i * DT, a] for i, a in enumerate(GAL.tolist()))]
PAIRS = np.column_stack([DT * np.arange(100), GAL / 98.0665]).ravel()
UNCORRECTED = {
    "BHRC": volume_1("* VOL1DS FILE:  0/01", GAL / 98.0665, 10, "13.6E"),
    "RENADIC": volume_1("UNCORRECTED ACCELEROGRAM DATA", PAIRS, 10, "10.6f"),
    "USC": volume_1("FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:", PAIRS, 10, "10.6f"),
    "CSMIP": [
        *volume_1("Uncorrected Accelerogram Data", [], 8, "")[:-1],
        "  100 Accelerogram points at 50 pts/sec in units of g .  Format: (8f9.6)",
        *rows(GAL / 980.665, 8, "9.6f"),
    ],
    "AFAD": columns(
        [
            "STRONG GROUND MOTION RECORDS OF TURKIYE",
            "STATION ALTITUDE (m) : 6",
            "SAMPLING INTERVAL (sec) : 0.02",
            "RAW PGA VALUES (gal) : 1",
            "N-S E-W",
        ],
        "{a} {b}",
    ),
    "SMC": smc("1 UNCORRECTED ACCELEROGRAM"),
}
BINARIES = {"SAC": sac(), "SAC, big-endian": sac(">"), "JSON": event(), "Excel": workbook(a=TABLE)}
BINARIES |= {
    "SAC, version 7": sac(version=7),
    "SAC as text": "\n".join(sac_as_text(6)).encode(),
    "SAC as text, version 7": "\n".join(sac_as_text(7)).encode(),
    "old Excel": old_workbook(TABLE),
    "JSON pairs": json.dumps({"unit": "gal", "data": TABLE[1:]}, indent=1).encode(),
    "MATLAB": matlab({"record": {"acc": GAL, "dt": DT, "units": "gal"}, "notes": np.array(["a", 1], object)}),
    "MATLAB, packed": matlab({"motion": TABLE[1:]}, do_compression=True),
    "MATLAB 4": matlab({"motion": np.transpose(TABLE[1:])}, format="4"),
}

FILES = {
    "CSMNC": csmnc(),
    "CISMID": columns(
        [
            "STATION CODE : PRQ",
            "ORIGIN TIME (Local) : 16:41:00",
            "SAMPLING FREQUENCY (Hz) : 50",
            "DATA UNITS : cm/s2",
            "   T    EW    NS    UD",
        ],
        "{t:.2f} {a} {b} {b}",
    ),
    "IGP": columns(
        [
            "1. ESTACION SISMICA",
            "CODIGO  : ABCD",
            "3. REGISTRO DE ACELERACION",
            "NUMERO DE MUESTRAS : 100",
            "MUESTREO           : 50.0 muestras/segundo",
            "UNIDADES           : cm/s2",
            "   N      E      Z",
        ],
        "{a:18.6f}{b:16.6f}{b:16.6f}",
    ),
    "SHAKE, filled with zeros": [
        '"Testville","init. vel:"," .1 c/s"',
        '"Total No. of Points :",100,"@ DT =",.02',
        f'"Peak Acceleration (g) =",{PEAK / 980.665:.4f}',
        *rows([*GAL / 980.665, *[0] * 12], 8, "10.6f"),
    ],
    "numbered cards": [
        "in g, dt = 0.02, number of points: 100",
        *(f"{row}{number:7}" for number, row in enumerate(rows([*GAL / 980.665, 0, 0, 0, 0], 8, "10.6f"), 1)),
    ],
    "a place and a count above columns": columns(["in gal", "35.5 139.25", "100"], "{t:.2f} {a}"),
    "ASA": asa(),
    "CWA": columns(
        [
            "#SampleRate(Hz): 50",
            "#AmplitudeUnit:  gal. DCoffset(corr)",
            "#DataSequence: Time N(+); U(+)",
            "#Data: 3F10.3",
        ],
        "{t:10.3f}{a:10.3f}{b:10.3f}",
    ),
    "JMA": columns(
        ["SITE CODE= X,35.0,135.0, 10", " SAMPLING RATE= 50Hz", " UNIT  = gal(cm/s/s)", " NS,EW"], "{a},{b}"
    ),
    "ITACA": [
        "Time Increment (s) : 0.02",
        "Number of Data : 100",
        "Accelaration time series in m/s/s",
        *rows(GAL / 100, 5, "14.7E"),
    ],
    "SHAKE": [
        '"Testville","init. vel:"," .1 c/s"',
        '"Total No. of Points :",100,"@ DT =",.02',
        f'"Peak Acceleration (g) =",{PEAK / 980.665:.4f}',
        *rows(GAL / 980.665, 8, "10.6f"),
    ],
    "count and step": ["units: gal", "100 0.02", *rows(GAL, 1, ".1f")],
    "count, then step": ["units: gal", "100", "0.02", *rows(GAL, 1, ".1f")],
    "step and count above columns": columns(["in gal", "0.02 100"], "{t:.2f} {a}"),
    "comments": [
        *columns(["#Testville", "#t,a (gal)"], "{t:.2f},{a} # fine")[:50],
        "# half way",
        *columns([], "{t:.2f},{a}")[48:],
    ],
    "a column of text": columns(["station,time,acc (gal),quality"], "TST 1,{t:.2f},{a},ok"),
    "text and no headings": columns(["units: gal"], "HNE {t:.2f} {a}"),
    "clock times": columns(["when,acc (gal)"], "2003-01-02T23:59:{t:06.3f},{a}"),
    "words of other things": columns(
        ["Altitude (m) 12", "Rupture velocity study, spectrum-matched", "unit: gal"], "{t:.2f} {a}"
    ),
    "NGA-West2": at2(),
    "NGA": at2("100    0.0200    NPTS, DT"),
    "CSMIP": csmip(),
    "SMC": smc(),
    "COSMOS": cosmos() + cosmos("Velocity data", "cm/sec(05)"),
    "K-NET": knet(),
    "ESM": esm(),
    "GeoNet": geonet(),
    "CSV": columns(["time,acc (cm/s2)"]),
    "SeismoSignal": columns(["Testville, 2003", "Time[s] Accel[gal]"], "{t:.4f}\t{a:.4f}"),
    "decimal commas": [line.replace(".", ",") for line in columns(["t;a (gal)"], "{t:.2f};{a:.4f}")],
    "milliseconds": columns(["time (ms),acc (gal)"], "{ms},{a}"),
    "step in milliseconds": [
        "Magnitude 6.9",
        "PGA (g): 1.2",
        "in cm/s2, dt = 20.0 ms",
        *rows(GAL, 5, "8.1f"),
    ],
    "step as a fraction": ["units: gal", "Time step = 1/50 s", *rows(GAL, 5, "8.1f")],
    "count and step apart": ["units: gal", "DT= .02 SEC", "NPT = 100", *rows(GAL, 5, "8.1f")],
    "columns under NPTS": columns(["# NPTS=100, DT=0.02", "time,acc (gal)"]),
    "quoted decimal commas": [
        "t,a (gal)",
        *(f'"{i * DT:.2f}","{a}"'.replace(".", ",") for i, a in enumerate(GAL)),
    ],
    "by unit alone": columns(["shear wave velocity 213 m/s", "t (s),v (cm/s),a (gal)"], "{t:.2f},{b},{a}"),
    "L and T": columns(["dt = 0.02", "L (gal),T (gal)"], "{a},{b}"),
    "time last": columns(["acc (gal),time"], "{a},{t:.2f}"),
    "row numbers": columns(["n,time,acc (gal)"], "{i},{t:.2f},{a}"),
    "with velocity": columns(["time (s),velocity (cm/s),acceleration (cm/s2)"], "{t:.2f},{b},{a}"),
    "wrapped": [
        "Units: cm/s/s, dt = 0.02 s",
        *(r.replace("E", "D") for r in rows(GAL, 7, "13.5E")),
        "*** End ***",
    ],
}
