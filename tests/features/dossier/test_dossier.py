import hashlib
import io
import re

import docx
import pandas as pd
import pytest

import societal_lib as sl
from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.departures import departures
from societal_lib.features.dossier.listing import all_inputs
from societal_lib.features.dossier.record import fingerprint
from societal_lib.output.document import ReportTable
from societal_lib.output.language import Language

pytestmark = pytest.mark.slow

EXAMPLE = sl.example("worked-example")
DEFAULTS = EXAMPLE.replace(counting=None, horizon=None, productivity={"hours_per_year": None})


def rows(part, analysis, code="en"):
    section = part(Outcome(analysis), Language(code))[-1]
    found = [row.cells for block in section.blocks if isinstance(block, ReportTable) for row in block.rows]
    return {cells[0]: [cell.replace("\u00a0", " ") for cell in cells[1:]] for cells in found}


def test_stating_a_default_is_no_departure():
    assert rows(departures, DEFAULTS.replace(parameters={"r": 0.03}, discount="r")) == {}


def test_every_departure_is_listed_beside_its_default():
    analysis = EXAMPLE.replace(
        discount={"effects": "1.5%"},
        thresholds=[900_000],
        productivity={"method": "fca", "friction": {"days": 90}, "work_until": 65},
        reference={"employment": {"year": 2023}},
        subgroups={"A": {"share": 0.5, "productivity": {"hour_value": 400}}, "B": {"share": 0.5}},
    )
    found = rows(departures, analysis)
    assert "2023 is used" in found.pop("Employment rate")[1]
    assert found == {
        "Discount rate for effects": ["3%", "1.5%"],
        "Value of an hour (A)": ["CZK 331.84", "CZK 400"],
        "Friction period in days": ["137.3", "90"],
        "Counting rule": ["half-cycle correction", "every cycle counted in full, cycle 0 included"],
        "Threshold per QALY": ["CZK 1,200,000", "CZK 900,000"],
        "Method": ["human capital", "friction cost"],
        "Age at which work stops": ["none; employment by age applies", "65"],
        "Paid hours a year": ["by age and sex (section 5.4)", "1,890.6"],
        "Horizon": ["lifetime", "30 years"],
    }


@pytest.mark.parametrize(("alive", "listed"), [([1, 0.8, 0.6], ["Horizon"]), ([1, 0.5, 0], [])])
def test_a_trace_that_stops_early_departs_from_a_lifetime(alive, listed):
    frame = pd.DataFrame({"HS1": alive, "HS2": 0}).assign(Death=lambda trace: 1 - trace.HS1)
    strategy = {"transitions": None, "trace": {"file": frame}}
    analysis = DEFAULTS.replace(strategies={"Intervention": strategy, "Comparator": strategy})
    assert list(rows(departures, analysis)) == listed


def test_inputs_carry_their_sources():
    hours = pd.DataFrame({"age": [0], "male": [2000], "female": [1900]})
    analysis = DEFAULTS.replace(
        cycle="3 months",
        parameters={"u": {"value": 0.8, "distribution": "beta", "se": 0.05, "source": "A trial"}},
        utilities={"HS1": "u", "HS2": 0.5},
        sources={"productivity.paid": "A registry", "productivity.paid.HS2": "A survey"},
        reference={"paid_hours": {"file": hours, "source": "An office"}},
        productivity={"hour_value": None},
        subgroups={"A": {"share": "100%", "cohort": {"age": 20}}},
    )
    found = rows(all_inputs, analysis, "cs")
    assert [found[f"Podskupina A · {name}"][0] for name in ("Podíl pacientů", "Vstupní věk")] == ["100 %", "20"]
    assert found["Délka cyklu"] == ["3 měsíce", "nastavení analýzy"]
    assert found["Vstupní věk"] == ["50", "–"]
    assert found["Ztráta placené práce: HS1"] == ["20 %", "A registry"]
    assert found["Ztráta placené práce: HS2"] == ["80 %", "A survey"]
    assert found["Hodnota hodiny"] == ["331,84 Kč", "ČFES 2022, ilustrační příklad, tab. č. 7; rok 2019"]
    assert found["Utilita: HS1"] == ["u = 0,8", "A trial"]
    assert found["u"] == ["0,8", "rozdělení beta; SE 0,05", "A trial"]
    assert found["Placené hodiny pracujících"][0] == "An office"
    assert found["Úmrtnostní tabulky"][0].startswith("Český statistický úřad")


def test_the_hash_follows_the_inputs_and_not_their_form(tmp_path):
    trace = sl.run(EXAMPLE).trace("Comparator")
    (1000 * trace).to_csv(tmp_path / "counts.csv", sep=";", decimal=",")

    def of(own, **changes):
        return fingerprint(Outcome(EXAMPLE.replace(strategies={"Comparator": {"trace": own}}, **changes)))

    other = trace.copy()
    other.iloc[9] += [1e-6, -1e-6, 0]
    assert of(trace) == of(str(tmp_path / "counts.csv"), title="Other", cohort={"male_share": "0,5"})
    functions = [of(trace, costs={"care": {"HS1": lambda age, n=n: n * age}}) for n in (1, 2)]
    assert len({of(trace), of(other), of(trace, discount="3.1%"), *functions}) == 5


@pytest.mark.parametrize("code", ["cs", "en"])
def test_word_and_html_hold_the_whole_dossier(tmp_path, code):
    file, t = tmp_path / "a.yaml", Language(code)
    sl.new(file, example="worked-example")
    sl.run(file).save(tmp_path / "a.docx", tmp_path / "a.html", lang=code)
    doc = docx.Document(io.BytesIO((tmp_path / "a.docx").read_bytes()))
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert len(doc.inline_shapes) == len(re.findall('<img alt="[^"]', page)) == 4
    wanted = [t(key) for key in ("loss.methods", "dossier.departures", "dossier.inputs")]
    wanted += [f"societal_lib {sl.__version__}", hashlib.sha256(file.read_bytes()).hexdigest()]
    for text in (page, "\n".join(paragraph.text for paragraph in doc.paragraphs)):
        assert all(words in text for words in wanted)
        assert str(tmp_path) not in text and "`" not in text


def test_the_price_index_is_among_the_sources_only_where_it_was_used():
    def lists_it(**changes):
        inputs = repr(sl.run(sl.example().replace(price_index="cz-cpi", **changes)).show("inputs"))
        return "World Bank" in " ".join(inputs.split())

    assert lists_it(price_year=2024)
    assert not lists_it()
