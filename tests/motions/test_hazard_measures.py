"""A hazard curve is never taken for another measure's, and a spectrum is never taken for a curve."""

import pytest

from rsdra import InputError, Normalise
from rsdra.motions.hazard.reading import read_hazard

SA, PGA = Normalise(sa=1.0, period=0.7), Normalise(pga=1.0)
ONE_SECOND, SHORT = SA.replace(period=1.0), SA.replace(period=0.2)
AVERAGE = Normalise(sa_avg=1.0, periods=[0.14, 2.1])
ROWS = [(0.1, 0.01), (0.5, 0.002), (1.5, 2.5e-4)]
BODY = "0.1,0.01\n0.5,0.002\n1.5,2.5e-4"
SPECTRUM = "0.6,0.8625\n1.0,0.5175\n1.5,0.345\n2.0,0.259\n4,0.065"


@pytest.fixture
def read(tmp_path_factory):
    def from_text(text, measure=SA, name="h.csv", **options):
        path = tmp_path_factory.mktemp("x") / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
        return read_hazard(path, measure, **options)

    return from_text


def headed(heading):
    return f'"{heading}",annual rate\n{BODY}'


def of_openquake(imt):
    top = f"#,,\"kind='mean', investigation_time=1.0, imt='{imt}'\""
    return f"{top}\nlon,lat,poe-0.1,poe-0.5,poe-1.5\n1,2,.1,.01,.001"


@pytest.mark.parametrize(
    ("heading", "own"),
    [
        *((each, PGA) for each in ("ag (g)", "agR", "a_gR [g]", "ag,R (g)", "amax", "PGA_M", "ZPA (g)")),
        ("Reference peak ground acceleration", PGA),
        ("Aceleración máxima (g)", PGA),
        *((each, ONE_SECOND) for each in ("S1 (g)", "S_1", "SD1", "SM1 (g)", "Sβ (g)", "Se(1.0)", "SA1P0")),
        ("Spectral acceleration S1 (g)", ONE_SECOND),
        ("Sa(T1 = 1.0 s)", ONE_SECOND),
        ("Sa(T1=1) [g]", ONE_SECOND),
        *((each, SHORT) for each in ("Ss (g)", "SDS", "S_MS", "Sa 5 Hz")),
        *((each, AVERAGE) for each in ("AvgSA(0.7)", "Sa_avg3(0.7)", "Sa_avg (0.14-2.1 s)", "AvgSA(T1)")),
    ],
)
def test_a_measure_is_read_for_its_own_study_and_refused_for_another(heading, own, read):
    found = read(headed(heading), own)
    assert (found.rows, found.warnings) == (ROWS, [])
    with pytest.raises(InputError, match=r"is a hazard curve for .*, but the study's measure is Sa\(0.7 s"):
        read(headed(heading))


@pytest.mark.parametrize("measure", [SA, PGA, AVERAGE], ids=lambda each: each.measure)
@pytest.mark.parametrize(
    "imt", ["IA", "CAV", "RSD595", "AvgSA(1.5)", "SDi(0.7,2)", "SDe(0.7 s)", "Sα", "Sa(2T1)"]
)
def test_a_measure_that_no_study_has_is_refused(imt, measure, read):
    for text in (headed(imt), of_openquake(imt)):
        with pytest.raises(InputError, match="is a hazard curve for"):
            read(text, measure)


@pytest.mark.parametrize(
    "heading", ["Sa(T1) (g)", "Sa(T_1, 5%)", "SaT1", "Sa_T1_g", "Se(T1)", "Se (g)", "IM"]
)
def test_the_first_period_is_the_study_s_own(heading, read):
    found = read(headed(heading))
    assert (found.rows, found.warnings, "taken to be Sa(0.7 s" in found.understood) == (ROWS, [], True)


@pytest.mark.parametrize(
    "name",
    [
        "PGA/curves.csv",
        "SA1P0/source/curves.csv",
        "1.0sec/h.csv",
        "ag.csv",
        "hazard_S1.csv",
        "arias.csv",
        "SiteData_3.660sec.txt",
        "curva_T0,3s.csv",
        "en_buyuk_yer_ivmesi.csv",
    ],
)
def test_a_name_or_a_folder_states_the_measure_unless_a_heading_does(name, read):
    with pytest.raises(InputError, match="is a hazard curve for"):
        read(headed("IML"), name=name)
    assert read(headed("Sa(0.7 s)"), name=name).warnings == []


@pytest.mark.parametrize("name", ["site_S1.csv", "Muster AG/h.csv", "run_10s.csv", "pga study/a/h.csv"])
def test_a_name_that_only_looks_like_a_measure_states_none(name, read):
    assert read(headed("IML"), name=name).rows == ROWS


@pytest.mark.parametrize("city", ["Des Moines IA", "Rapid City SD", "S1"])
def test_a_site_s_name_states_no_measure(city, read):
    assert read(f"name,lon,lat,0.1,0.5,1.5\n{city},-93.6,41.6,0.01,0.002,2.5e-4").rows == ROWS


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((headed(each), "h.csv") for each in ("Z (g)", "Acceleration (g)", "Sa vertical", "加速度", "EPA")),
        (of_openquake("DRVT"), "h.csv"),
        (f"IML,rate of NEW_IM\n{BODY}", "h.csv"),
        (headed("Sa (g)"), "PGA/h.csv"),
        (headed("IML"), "Oakland_2s.csv"),
    ],
)
def test_what_is_not_understood_is_warned_of(text, name, read):
    assert [each.code for each in read(text, name=name).warnings] == ["hazard-measure-assumed"]


@pytest.mark.parametrize("name", ["curva_Sa0,7s.csv", "Sa_700ms.csv", "AG/EC8_soilB_T0.7s.csv"])
def test_a_period_in_a_name_is_read_as_it_is_written(name, read):
    found = read(headed("Sa (g)"), name=name)
    assert ("against Sa(0.7 s) in g" in found.understood, found.warnings) == (True, [])


def test_a_curve_without_a_period_is_not_chosen_for_want_of_a_better(read):
    with pytest.raises(InputError, match="holds 2 curves"):
        read("Sa (g),S1 rate,S2 rate\n0.1,0.01,0.02\n0.5,0.002,0.003\n1.5,2.5e-4,3e-4")


@pytest.mark.parametrize(
    "text",
    [
        *(f"{heading}\n{SPECTRUM}" for heading in ("Period (s),Sa (g)", "T,Se", "f (Hz),PSA", "# UHS, 475")),
        SPECTRUM,
        "Periodo (seg),475 años,2475 años\n0.6,0.5,0.9\n1,0.3,0.6\n2,0.1,0.2",
        "T (s),0.6,1,2\nSa (g),0.86,0.52,0.26",
        "lon,lat,0.1~PGA,0.1~SA(0.2),0.1~SA(1.0)\n1,2,0.3,0.6,0.2",
        "lon,lat,PGA-0.1,PGA-0.02\n1,2,0.3,0.6\n1,3,0.4,0.5",
        '<nrml><uniformHazardSpectra poE="0.1"><periods>0.2 1</periods></uniformHazardSpectra></nrml>',
        '{"response": {"data": {"sds": 1.2, "multiPeriodDesignSpectrum": {"periods": [0.2, 1]}}}}',
    ],
)
def test_a_spectrum_is_refused_as_one(text, read):
    with pytest.raises(InputError, match="is a spectrum, not a hazard curve"):
        read(text)


def test_a_return_period_is_no_spectral_one(read):
    found = read("Periodo de retorno,ag\n100,0.1\n500,0.5\n4000,1.5", PGA)
    assert found.rows == ROWS
