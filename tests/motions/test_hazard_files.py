"""Hazard curves as they really come."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsdra import InputError, Normalise, load_study
from rsdra.motions.hazard.reading import read_hazard

approx = pytest.approx
SA = Normalise(sa=1.0, period=1.0)
ROWS = [(0.1, 0.01), (0.5, 0.002), (1.5, 2.5e-4)]


def read(text, tmp_path, measure=SA, name="h.csv", **options):
    (tmp_path / name).write_text(text, "utf-16")
    return read_hazard(tmp_path / name, measure, **options)


def down(heading, line):
    """`x` is in g, `r` an annual rate, and `p` a probability in 50 years."""
    rows = (
        line.format(x=x, r=r, p=1 - math.exp(-50 * r), t=1 / r, gal=980.665 * x, n=n)
        for n, (x, r) in enumerate(ROWS)
    )
    return "\n".join([heading, *rows])


POE = ",".join(f"{1 - math.exp(-50 * rate):.8f}" for _, rate in ROWS)


@pytest.mark.parametrize(
    "text",
    [
        down("Sa (g),rate", "{x},{r}"),
        down("Sa(1.0 s, 5 %) [g]\tMAFE", "{x}\t{r}"),
        down("Sa (g),rate", "{x},{r:e}").replace("-", "–"),
        down("# Sa_g lambda", "{x}   {r}"),
        down("Site 12, 34.5, -118\nSa (g),Annual frequency of exceedance", "{x},{r}")
        + "\nSource: the survey",
        down("Sa (g),Probability of exceedance in 50 years", "{x},{p}"),
        down("Probability of exceedance in 50 yr\nSa T=1s", "{x} {p}"),
        down("IML,poe_50yr", "{x},{p}"),
        down("Sa (g),PoE in 50 years", "{x},{p:.6%}"),
        down("Sa (g),PoE in 50 years (%)", "{x},{p:.6%}").replace("%\n", "\n").rstrip("%"),
        down("Sa (cm/s²),Return period (years)", '{gal},"{t:,.0f}"'),
        down("Return period,Sa(0.2 s),Sa(1 s)", "{t},{gal},{x}"),
        down("Ground motion (g),PGA rate,SA(0.2) rate,SA(1.0) rate", "{x},{p},{p},{r}"),
        down(",Sa,annual rate", "{n},{x},{r}"),
        down("Sa,Annual rate,Return period", "{x},{r},{t}"),
        down("Sa;Rate\n(g);(1/yr)", "{x};{r}").replace(".", ","),
        down("period,Sa (g),rate", "0.2,{x},{p}") + down("", "1.0,{x},{r}"),
        "Sa (g),rate\n1.5,2.5e-4\n0.5,0.002\n0.1,0.01",
        "Sa (g),PoE in 50 years\n0.001,1.0" + down("", "{x},{p}") + "\n5,0",
        f"#,,,\"kind='mean', investigation_time=50.0, imt='SA(1.0)'\"\n"
        f"lon,lat,depth,poe-0.1,poe-0.5,poe-1.5\n1,2,0,{POE}",
        "# mean, investigation_time=50.0, "
        f"imt=SA(1.0)\n"
        f"custom_site_id,lon,lat,poe-1.0e-01,poe-0.5,poe-1.5\nu0,1,2,{POE}",
        "name,lon,lat,0.1,0.5,1.5\nNowhere CA,-120,36,0.01,0.002,2.5e-4",
        "Ground Motion (g),0.1,0.5,1.5\nPGA rate,0.1,0.02,0.001\nSA1P0 rate,0.01,0.002,2.5e-4",
    ],
)
def test_what_the_headings_say_is_read(text, tmp_path):
    found = read(text, tmp_path)
    assert (np.array(found.rows), found.warnings) == (approx(np.array(ROWS), rel=1e-5), [])


@pytest.mark.parametrize(
    "text", ["0,1;0,01\r\n1,5;2,5D-4\r\n", '"0,1","0,01"\n"1,5","0,00025"', "# a\n0.1  .01\n1.5\t2.5e-4"]
)
def test_a_file_without_headings_holds_rates_and_is_warned_of(text, tmp_path):
    found = read(text, tmp_path)
    assert found.rows == [ROWS[0], ROWS[2]]
    assert "read as annual rates" in found.warnings[0]
    assert read(text, tmp_path, years=2).rows[0] == approx((0.1, -math.log(0.99) / 2))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("0.1,475\n1,2475", {}, "line 2: .*return periods"),
        ("Sa,rate\nabout 0.1,0.1\n1,0.01\n2,0.001", {}, "line 2"),
        ("1,2,3", {}, "line 1"),
        (down("Sa,rate", "{x} g,{r}"), {}, "'1.5 g' has its unit in the cell"),
        ("Sa,rate\n0.1,0.1\n0.2g,0.05\n1,0.01\n2,0.001", {}, "line 3.*'0.2g' has its unit in the cell"),
        ('{"xs": ["0.1", "1"], "ys": [0.1, 0.01]}', {}, "'0.1', which is a number in quotes"),
        ("#REF!,0.1\n1,0.01\n2,0.001", {}, "line 1"),
        ("Sa,rate\n0.1,0.1\n0.2,\n1,0.01\n2,0.001", {}, "line 3"),
        (down("PGA (g),rate", "{x},{r}"), {}, r"for PGA, but the study's measure is Sa\(1 s, 5 %\)"),
        (down("Sa(0.2s),rate", "{x},{r}"), {}, r"for Sa\(0.2 s\), but"),
        (down("Sa(1 s) at 2% damping,rate", "{x},{r}"), {}, r"for Sa\(1 s, 2 %\), but"),
        (down("PGV (cm/s),rate", "{x},{r}"), {}, "for PGV, but"),
        (down("IML,rate", "{x},{r}"), {"name": "hazard_curve-mean-PGA_1.csv"}, "for PGA, but"),
        (down("Sa,Probability of exceedance", "{x},{p}"), {}, "in how many years"),
        (down("Sa,PoE in 50 years", "{x},{p}"), {"years": 30}, "in 50 years, but"),
        (down("Sa,annual rate", "{x},{r}"), {"years": 50}, "does not apply"),
        (down("Sa,rate", "{gal},{r}"), {}, "give their unit"),
        ("0.01 0.99\n0.1 0.4\n1 0.01", {}, "level off at 1"),
        (
            down("Sa,mean rate,84 % rate", "{x},{r},{p}"),
            {},
            "2 curves; choose one .* 1 'mean rate', 2 '84 % rate'",
        ),
        (down("Sa,mean rate,84 % rate", "{x},{r},{p}"), {"choice": "median"}, "has no curve 'median'"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_by_name(text, options, message, tmp_path):
    with pytest.raises(InputError, match=rf"\.csv: .*{message}"):
        read(text, tmp_path, **options)


@pytest.mark.parametrize("choice", ["2", "oakland", "lat 37.8"])
def test_one_of_several_sites_is_chosen(choice, tmp_path):
    text = "name,lon,lat,0.1,0.5,1.5\nNowhere CA,-120,36,0.1,0.02,2.5e-3\n"
    text += "Oakland CA,-122.25,37.8,0.01,0.002,2.5e-4"
    found = read(text, tmp_path, choice=choice)
    assert (found.rows, "Oakland" in found.understood, "taken to be Sa(1 s" in found.understood) == (
        ROWS,
        True,
        True,
    )


def test_the_reference_files_give_one_annual_rate(shared):
    folder = shared / "inputs" / "hazards"
    study = load_study(folder / "study.toml")

    def rate(name, **options):
        result = study.fragility_curves(hazard=folder / name, **options)
        return result.limit_states["sway"].annual_rate, str(result.warnings)

    expected = approx(rate("control.csv")[0], rel=1e-4)
    assert [rate(f"{name}.csv")[0] for name in ("poe50_headed", "openquake", "usgs", "nz")] == [expected] * 4
    assert rate("poe50_bare.out", hazard_years=50)[0] == expected
    assert rate("small_rise.txt")[0] == expected
    assert "line 4 is left out" in rate("small_rise.txt")[1]
    for name, message in (
        ("poe50_bare.out", "as probabilities do"),
        ("pga_heading.csv", "for PGA, but .* Sa"),
    ):
        with pytest.raises(InputError, match=message):
            rate(name)


@given(
    st.sampled_from(["", "Sa,poe 50 y\n", "lon,lat,poe-0.1,poe-0.2,poe-1\n"]),
    st.text('0123456789.,;e-%\n\t "#x(', max_size=30),
)
def test_a_mangled_file_is_read_or_raises_only_input_error(tmp_path_factory, heading, tail):
    path = tmp_path_factory.getbasetemp() / "hazard.csv"
    path.write_text(f"{heading}0.1,0.01\n{tail}")
    try:
        assert len(read_hazard(path, SA).rows) >= 2
    except InputError as error:
        assert error.file == str(path)
