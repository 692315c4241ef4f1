"""Made-up analyses that use every part of the workbook, each with the inputs that an assessor then changes."""

import numpy as np
import pandas as pd

import societal_lib as sl

EXAMPLE = sl.example("worked-example")
MOVES = {"Mild": {"Mild": "rest", "Bad": "p * rr", "Worse": "1%"}, "Bad": {"Bad": "rest", "Mild": "2%", "Worse": "p"}}
MOVES["Worse"] = {"Worse": "rest"}
DYING = {"Mild": "background_mortality", "Bad": "3 * background_mortality", "Worse": {"Dead": "risk(age)"}}
RICH = sl.Analysis(
    guideline="cfes-2022",
    cohort={"age": 58.4, "male_share": "40%", "start": {"Mild": "rest", "Bad": "20%"}},
    cycle="18 months",
    discount={"costs": "3%", "effects": "1.5%"},
    price_year=2023,
    states=["Mild", "Bad", "Worse", "Dead"],
    substates={"Severe": ["Bad", "Worse"]},
    dead=["Dead"],
    comparator="Care",
    parameters={
        "rate": 0.15,
        "p": "rate_to_prob(rate, cycle_length)",
        "effect": 0.4,
        "rr": "1 - effect * waning(2, 6)",
        "odd": "-2^2 + 2^-1 + 2^3^0.5 - (1 - (3 - 4)) / (2 / 4) + where(1 < time <= 3, sqrt(cycle), 0^0) + 20",
    },
    tables={"risk": {"values": {10: 0.1, 70: 0.2, 90: 0.6}, "interpolate": True}, "fee": {0: 100, 3: 250}},
    strategies={
        "Drug": {
            "transitions": MOVES,
            "mortality": DYING,
            "costs": {"drug": {"Mild": "90000 * during(0, 2.1)"}},
            "start_costs": {"test": "uprate(5000, 2020)"},
            "productivity": {"paid": {"Mild": {"permanent": "5%", "impaired": "min(0.3, 0.01 * time)"}}},
        },
        "Care": {"transitions": MOVES | {"Mild": {"Mild": "rest", "Bad": "p"}}, "mortality": DYING},
    },
    utilities={"Mild": 0.8, "Severe": "0.6 - 0.002 * (age - 58)"},
    costs={"care": {"Mild": "fee(time) * odd", "Severe": 40000}},
    other_costs={"travel": {"Bad": 900}},
    events={"stays": {"Worse": 1.5}},
    transition_costs={"terminal": {"Severe": {"Dead": 70000}}},
    transition_utilities={"relapse": {"Mild": {"Bad": -0.05}}},
    productivity={
        "paid": {"Mild": "10%", "Severe": {"permanent": "40%", "absent": "10%", "impaired": "20%"}, "Worse": "90%"},
        "unpaid": {"Bad": 6},
        "caregiver": {"Worse": 15},
        "caregiver_paid": {"Worse": {"permanent": "30%", "absent": "5%"}},
        "caregivers": {"age": 35, "male_share": "20%"},
        "hour_value": 300,
        "hour_value_year": 2019,
        "caregiver_hour_value": 200,
        "work_until": 72,
        "friction": {"chain": 1.5, "hiring_cost": 30000},
    },
    epidemiology={"prevalence": "5/100000"},
)
FCA = {"method": "fca"}
TRACE = sl.run(EXAMPLE).trace("Comparator")
PLATEAU = pd.DataFrame(
    [
        [100, 0, 0, 0, 0],
        [60, 30, 5, 4, 1],
        [50, 25, 15, 8, 2],
        [50, 23, 7, 15, 5],
        [45, 18, 9, 22, 6],
        [45, 18, 9, 22, 6],
    ],
    columns=["X", "Y", "Z", "Dead", "Killed"],
)
COMMON = {"discount.costs": 0.05, "productivity.hour_value": 400.0}
IN_EXAMPLE = COMMON | {"productivity.paid.HS2": 0.65}
IN_RICH = COMMON | {
    "discount.effects": 0.0,
    "productivity.paid.Severe.permanent": 0.55,
    "productivity.paid.Mild": 0.5,
    "productivity.work_until": 66.0,
    "productivity.caregivers.age": 50.0,
    "cohort.male_share": 0.9,
    "cohort.start.Bad": 0.35,
    "parameters.effect": 0.7,
    "parameters.rate": 0.2,
    "utilities.Mild": 0.7,
    "epidemiology.prevalence": 0.001,
}


def tunnel(risk):
    return {"Intervention": {"transitions": {"HS2": {"Death": risk}}}}


CASES = {
    "example": (EXAMPLE, IN_EXAMPLE | {"cohort.age": 33.3, "strategies.Comparator.transitions.HS1.HS2": 0.3}),
    "rich": (RICH, IN_RICH),
    "friction": (RICH.replace(productivity=FCA), IN_RICH | {"productivity.friction.days": 90.0}),
    "darth": (RICH.replace(productivity=FCA, counting="darth", horizon="12 years"), IN_RICH | {"cohort.age": 12.0}),
    "simpson": (EXAMPLE.replace(counting="simpson", cycle="4 weeks", horizon="3 years"), IN_EXAMPLE),
    "imported": (
        EXAMPLE.replace(
            strategies={"Comparator": {"trace": {"file": TRACE, "one_way": True}}},
            productivity=FCA,
            transition_costs={"move": {"HS1": {"HS2": 1000, "Death": 500}}},
            counting="end",
        ),
        IN_EXAMPLE,
    ),
    "shared deaths": (
        sl.Analysis(
            **{
                "guideline": "cfes-2022",
                "cohort": {"age": 50, "male_share": 0.5},
                "cycle": "1 year",
                "comparator": "A",
            },
            discount="3%",
            states=list(PLATEAU),
            dead=["Dead", "Killed"],
            parameters={"early": "during(0, 1.5)"},
            strategies={
                "A": {"trace": {"file": PLATEAU, "one_way": True}},
                "B": {
                    "trace": {"file": PLATEAU, "one_way": True},
                    "relative_mortality": {"X": 1, "Y": 3, "Z": "40 + time"},
                },
            },
            costs={"care": {"X": "100 * early"}},
            start_costs={"test": "70 * early"},
            transition_costs={"move": {"X": {"Y": "1000 * early", "Dead": 500}, "Y": {"Z": 800, "Killed": 90}}},
            productivity=FCA | {"paid": {"Y": {"permanent": 0.4}, "Z": {"permanent": "0.7 + 0.02 * time"}}},
        ),
        COMMON | {"strategies.B.relative_mortality.Y": 30.0},
    ),
    "tunnel": (
        EXAMPLE.replace(
            strategies=tunnel("min(0.5, 0.05 * time_in_state)"),
            cohort={"start": {"HS1": 0.6, "HS2": 0.4}},  # shared by a pasted trace and a live one
            costs={"care": {"HS2": "1000 / time_in_state"}},
            productivity=FCA,
        ),
        IN_EXAMPLE,
    ),
    "function": (EXAMPLE.replace(strategies=tunnel(lambda age: np.tanh(age / 500)), counting="start"), IN_EXAMPLE),
    "subgroups": (
        EXAMPLE.replace(
            subgroups={
                "Young": {"share": "30%", "cohort": {"age": 20}, "horizon": "40 years"},
                "Old": {"share": "70%", "productivity": {"paid": {"HS1": "35%"}}},
            }
        ),
        IN_EXAMPLE,
    ),
    "icer": (
        EXAMPLE.replace(
            guideline="icer-2023",
            utilities={"HS1": 0.8, "HS2": 0.5},
            costs={"care": {"HS2": 9000}},
            productivity={"method": "time-use", "hour_value": 40, "disability": {"HS2": "60%"}},
            epidemiology=None,
        ),
        COMMON | {"utilities.HS2": 0.3},
    ),
}
FAMILY = RICH.replace(
    transfers={"pension": {"Severe": "150000 * (age < 65)"}},
    start_transfers={"grant": 5000},
    transition_transfers={"funeral": {"Severe": {"Dead": 5000}}},
    start_other_costs={"travel": 700},
    transition_other_costs={"ramp": {"Mild": {"Bad": 80000}}},
    start_events={"stays": 1},
    start_utilities={"surgery": -0.02},
    caregiver_disutility={"Mild": 0.02, "Severe": 0.1},
    bereavement=0.4,
    start_caregiver_disutility={"diagnosis": 0.03},
    transition_caregiver_disutility={"worsening": {"Mild": {"Bad": 0.05}}},
    strategies={"Drug": {"productivity": {"family": {"Wife": {"paid": {"Mild": {"absent": "2%"}}}}}}},
    productivity={
        "family": {
            "Wife": {"age": 55.5, "male_share": 0, "paid": {"Severe": {"permanent": "50%", "impaired": "10%"}}},
            "Son": {"age": 30, "male_share": 1, "hours_per_year": 1800, "paid": {"Worse": {"absent": "10%"}}},
        },
        "unpaid_in_population": 20,
        "start_hours": {"paid": 40, "unpaid": 10, "caregiver": 30},
        "transition_hours": {"paid": {"Mild": {"Bad": 120}}, "caregiver": {"Severe": {"Dead": 60}}},
    },
)
IN_FAMILY = IN_RICH | {
    "bereavement": 0.9,
    "caregiver_disutility.Severe": 0.2,
    "start_transfers.grant": 9000.0,
    "productivity.family.Wife.age": 48.0,
    "productivity.family.Son.male_share": 0.3,
    "productivity.family.Wife.paid.Severe.permanent": 0.8,
    "productivity.unpaid_in_population": 25.0,
    "productivity.start_hours.paid": 70.0,
    "productivity.transition_hours.paid.Mild.Bad": 200.0,
}
CASES["family"] = (FAMILY, IN_FAMILY)
CASES["family by friction"] = (FAMILY.replace(productivity=FCA), IN_FAMILY)
