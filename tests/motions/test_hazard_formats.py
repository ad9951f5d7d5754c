"""The formats of the USGS, New Zealand, OpenQuake and CRISIS. Each file holds a power law at 1 s."""

import json
import math
import random

import numpy as np
import pytest

from rsdra import InputError, Normalise, load_study
from rsdra.motions.hazard import reading
from rsdra.motions.hazard.reading import read_hazard

approx = pytest.approx
SA = Normalise(sa=1.0, period=1.0)
LEVELS = [0.05, 0.2, 0.5, 1.0, 3.0]


def rates(factor=1.0):
    return [factor * 1e-4 * level**-2.5 for level in LEVELS]


def chances(years, factor=1.0):
    return [-math.expm1(-years * rate) for rate in rates(factor)]


def spaced(values, between=" "):
    return between.join(f"{value:.12E}" for value in values)


def usgs_before_2020():
    def of(imt, factor):
        parts = [
            {"component": "Fault", "yvalues": rates(0.3)},
            {"component": "Total", "yvalues": rates(factor)},
        ]
        about = {"latitude": 34, "longitude": -118, "imt": {"value": imt}, "vs30": {"value": "760"}}
        return {"metadata": {**about, "xlabel": "Ground Motion (g)", "xvalues": LEVELS}, "data": parts}

    return json.dumps({"status": "success", "response": [of("PGA", 3), of("SA1P0", 1)]}, indent=1)


def usgs_since_2020():
    def of(imt, factor):
        return {
            "imt": {"value": imt},
            "magnitudes": [{"values": {"xs": LEVELS, "ys": rates(0.1)}}],
            "data": [{"component": "Total", "values": {"xs": LEVELS, "ys": rates(factor)}}],
        }

    curves = [of("PGV", 9), of("SA0P1", 3), of("SA1P0", 1), of("SA10P0", 0.1)]
    about = {"xLabel": "Ground Motion (g)", "yLabel": "Annual Frequency of Exceedence"}
    request = {"longitude": -118, "latitude": 34, "vs30": 760}
    return json.dumps({"request": request, "response": {"metadata": about, "hazardCurves": curves}})


def new_zealand(sites=(("-41.300~174.780", 1),)):
    curves = [
        {
            "imt": imt,
            "loc": loc,
            "agg": "mean",
            "curve": {"levels": LEVELS, "values": chances(1, scale * factor)},
        }
        for loc, factor in sites
        for imt, scale in (("PGA", 3), ("SA(1.0)", 1))
    ]
    return json.dumps({"data": {"hazard_curves": {"ok": True, "curves": curves}}})


def nrml(sites=((10.5, 45.5, 1),)):
    def group(measure, scale):
        curves = "".join(
            f"<hazardCurve><gml:Point><gml:pos>{lon} {lat}</gml:pos></gml:Point>\n"
            f"<poEs>{spaced(chances(50, scale * factor))}</poEs></hazardCurve>\n"
            for lon, lat, factor in sites
        )
        levels = f"<IMLs>{spaced(LEVELS)}</IMLs>"
        return f'<hazardCurves {measure} investigationTime="50.0">\n{levels}{curves}</hazardCurves>'

    groups = group('IMT="SA" saPeriod="1.0" saDamping="5.0"', 1) + group('IMT="PGA"', 3)
    spaces = 'xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<nrml {spaces}>\n{groups}</nrml>'


def crisis(sites=((-100.0, 20.0, 1),), gals=1.0, quantity="EquivalentExceedanceRate", values=rates):
    lines = ["R-CRISIS  Version 20", f"Hazard measure: {quantity}", " "]
    for lon, lat, factor in sites:
        lines.append(f"Site:   {lon:12.4f} {lat:12.4f}  a  a")
        for number, (period, scale) in enumerate([(0.01, 3), (1.0, 1)], 1):
            lines += [f"Intensity {number}   T={period:.3f}", "    Level     Time Frame 1"]
            lines += [spaced([gals * x, y]) for x, y in zip(LEVELS, values(scale * factor), strict=True)]
    return "\n".join(lines)


def crisis_2007():
    """It names no periods, and its third column is the variance of the rate."""
    lines = ["CRISIS 2007", "", "  -100.0  20.0  Town"]
    for number, factor in ((1, 3), (2, 1)):
        lines += [
            f"INTENSITY {number}",
            *(spaced([x, y, y * y]) for x, y in zip(LEVELS, rates(factor), strict=True)),
        ]
    return "\n".join([*lines, "  -101.0  20.0", "INTENSITY 1", "0.1 0.01 0", "1 0.001 0"])


def openquake_csv(sites):
    rows = (f"{lon},{lat},0.0,{spaced(chances(50, factor), ',')}" for lon, lat, factor in sites)
    top = "#,,,\"kind='mean', investigation_time=50.0, imt='SA(1.0)'\""
    return "\n".join([top, "lon,lat,depth," + ",".join(f"poe-{level}" for level in LEVELS), *rows])


def long_csv(sites):
    rows = (
        f"{lon},{lat},{x},{y}"
        for lon, lat, factor in sites
        for x, y in zip(LEVELS, rates(factor), strict=True)
    )
    return "\n".join(["longitude,latitude,Sa(1 s),annual rate", *rows])


@pytest.fixture
def read(tmp_path):
    def from_text(text, measure=SA, **options):
        (tmp_path / "h").write_text(text, "utf-8")
        return read_hazard(tmp_path / "h", measure, **options)

    return from_text


def is_power_law(found, factor=1.0):
    return np.array(found.rows) == approx(np.column_stack([LEVELS, rates(factor)]), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (usgs_before_2020(), {}),
        (usgs_since_2020(), {}),
        (new_zealand(), {}),
        (new_zealand(), {"years": 1}),
        (nrml(), {}),
        (crisis(gals=980.665), {"unit": "cm/s2"}),
        (
            crisis(quantity="ExceedanceProbability", values=lambda f: chances(50, f)),
            {"unit": "g", "years": 50},
        ),
        (
            crisis(quantity="NonExceedanceProbability", values=lambda f: [1 - p for p in chances(1, f)]),
            {"unit": "g", "years": 1},
        ),
    ],
    ids=range(8),
)
def test_every_level_of_the_study_s_measure_is_read(text, options, read):
    found = read(text, **options)
    assert (is_power_law(found), found.warnings) == (True, [])
    with pytest.raises(InputError, match=r"is a hazard curve for .*Sa\(1 s.*, but"):
        read(text, SA.replace(period=0.5), **options)


@pytest.mark.parametrize("text", [usgs_before_2020(), new_zealand(), nrml(), crisis()], ids=range(4))
def test_a_study_in_pga_gets_that_curve(text, read):
    found = read(text, Normalise(pga=1.0))
    assert found.rows[-1] == approx((3.0, rates(3)[-1]), rel=1e-4)


def test_one_type_of_source_is_read_only_if_it_is_asked_for(read):
    assert is_power_law(read(usgs_before_2020(), choice="fault"), 0.3)


def test_a_curve_of_the_older_crisis_is_picked_and_its_measure_doubted(read):
    with pytest.raises(InputError, match="holds 3 curves"):
        read(crisis_2007())
    found = read(crisis_2007(), choice="-100,20 ordinate 2", unit="g")
    assert (is_power_law(found), [each.code for each in found.warnings]) == (True, ["hazard-measure-assumed"])
    with pytest.raises(InputError, match="'Hazard measure: Loss'"):
        read(crisis(quantity="Loss"))


def test_a_row_of_new_zealand_s_table_may_end_early(read):
    top = "lat,lon,period,statistic," + ",".join(f"annual poe - {x} g" for x in [*LEVELS, 10])
    assert is_power_law(read(f"{top}\n-41.3,174.78,SA(1.0),mean,{spaced(chances(1), ',')}"))


def test_the_unit_of_crisis_is_asked_for_or_warned_of(read):
    with pytest.raises(InputError, match=r"in which unit .* reach 2941.99.*--hazard-unit"):
        read(crisis(gals=980.665))
    assert [each.code for each in read(crisis()).warnings] == ["hazard-unit-assumed"]
    with pytest.raises(InputError, match=r"are in g, but `hazard_unit`"):
        read(usgs_since_2020(), unit="gal")


SITES = [(1.5, 45.5, 1), (11.5, 45.5, 2), (11.5, -46.5, 3), (11.6, -46.5, 4)]


@pytest.mark.parametrize(
    "text",
    [
        nrml(SITES),
        crisis(SITES),
        openquake_csv(SITES),
        long_csv(SITES),
        new_zealand([(f"{lat:.3f}~{lon:.3f}", factor) for lon, lat, factor in SITES]),
    ],
    ids=range(5),
)
def test_a_site_is_picked_by_its_coordinates(text, read):
    for choice, factor in {"1.5,45.5": 1, "45.5 11.5": 2, "lat -46.5 lon 11.50": 3, "11.6, −46.5": 4}.items():
        found = read(text, choice=choice, unit="g")
        assert (found.rows[-1][1], found.warnings) == (approx(rates(factor)[-1], rel=1e-4), [])
    near = read(text, choice="1.5,45.59", unit="g")
    assert is_power_law(near)
    assert "is 10 km from" in near.warnings[0]  # a degree of latitude is 111 km
    with pytest.raises(InputError, match=r"no site within 25 km.* lon 1.5, lat 45.5, which is 111 km"):
        read(text, choice="1.5,46.5", unit="g")
    with pytest.raises(InputError, match=r"holds 4 curves.*lon\w* 1.5"):
        read(text, unit="g")


def test_coordinates_that_fit_either_way_round_are_warned_of(read):
    text = openquake_csv([(38, 39, 1), (39, 38, 2)])
    assert "swapped" in read(text, choice="39,38").warnings[0]
    found = read(text, choice="lat 39, lon 38")
    assert (is_power_law(found), found.warnings) == (True, [])


@pytest.mark.parametrize("written", [openquake_csv, nrml])
def test_a_map_of_twenty_thousand_sites_is_read(written, read):
    sites = [(10 + n // 100 / 10, 40 + n % 100 / 10, 1 + n / 2e4) for n in range(20_000)]
    assert read(written(sites), choice="20.0 45.0").rows[-1][1] == approx(rates(1.5025)[-1], rel=1e-6)


@pytest.mark.parametrize("cell", ["1", "(", "rate ", '"', "1,", "1 ", "#A", "sa ", " ", "1 000"])
def test_a_very_long_cell_is_refused(cell, read):
    """Minutes would pass here if the time grew with the square of its length."""
    for text in (f"{cell * 40_000}x,1\n", f"Sa,rate\n0.1,0.01\n0.2,{cell * 40_000}x\n1,0.001"):
        with pytest.raises(InputError):
            read(text)


def test_each_limit_holds_at_one_past_it(read):
    with pytest.raises(InputError, match="limit of 64 MiB"):
        read(" " * (reading.MAX_BYTES + 1))
    with pytest.raises(InputError, match="limit of 2,000,000 lines"):
        read("\n" * (reading.MAX_LINES + 1))
    with pytest.raises(InputError, match="line 1 has a cell of more than the limit of 5,000 characters"):
        read("1" * 5001 + ",a\n0.1,0.01\n0.2,0.001")
    for start, cell in (("", "1 "), ("", ","), ("<nrml>", "<a/>"), ('{"a":', "[")):
        with pytest.raises(InputError, match="limit of 5,000,000 cells"):
            read(start + cell * (reading.MAX_CELLS + 1))


def test_xml_entities_are_never_expanded(read, tmp_path):
    (tmp_path / "levels").write_text(spaced(LEVELS))
    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    for entities in (f'<!ENTITY e0 "1 ">{laughs}', f'<!ENTITY e11 SYSTEM "{tmp_path / "levels"}">'):
        text = nrml().replace("\n", f"\n<!DOCTYPE nrml [{entities}]>", 1).replace(spaced(LEVELS), "&e11;")
        with pytest.raises(InputError, match="document type"):
            read(text)


def damaged(text, rng):
    """Cut the text short, shuffle its words or its lines, or overwrite a few of its characters."""
    how = rng.randrange(4)
    if how == 0:
        return text[: rng.randrange(len(text))]
    if how == 3:
        letters = list(text)
        for _ in range(rng.randint(1, 4)):
            letters[rng.randrange(len(text))] = rng.choice([*'0-.eE ",:[]{}<>/\n', "NaN", "null", "9" * 400])
        return "".join(letters)
    between = " \n"[how - 1]
    parts = text.split(between)
    for _ in range(rng.randint(1, 3)):
        a, b = rng.randrange(len(parts)), rng.randrange(len(parts))
        parts[a], parts[b] = parts[b], parts[a]
    return between.join(parts)


@pytest.mark.parametrize("written", [usgs_before_2020, usgs_since_2020, new_zealand, nrml, crisis])
def test_a_damaged_file_gives_a_falling_curve_or_an_input_error(written, read):
    rng, text, refused = random.Random(0), written(), 0
    for _ in range(300):
        try:
            rows = np.array(read(damaged(text, rng), choice=rng.choice([None, "10.5,45.5"])).rows)
        except InputError as error:
            refused += bool(error.file)
        else:
            assert np.isfinite(rows).all()
            assert (np.diff(rows, axis=0) * [1, -1] >= 0).all()
    assert refused > 100


def test_the_reference_files_give_the_closed_form(shared):
    folder = shared / "inputs" / "8f2432c" / "hazards"
    study = load_study(folder / "study.toml")
    for name, options in {
        "usgs.json": {},
        "nz.json": {"hazard_years": 1},
        "crisis.gra": {"hazard_unit": "cm/s2"},
        "nrml.xml": {"hazard_curve": 1},
    }.items():
        found = study.fragility_curves(
            levels=[0.2, 0.35, 0.5, 0.8], samples=8, hazard=folder / name, **options
        )
        curve = found.limit_states["sway"]
        exact = 1e-4 * curve.median**-2.5 * math.exp(3.125 * curve.dispersion**2)
        assert (curve.annual_rate, found.warnings) == (approx(exact, rel=2e-3), ())
