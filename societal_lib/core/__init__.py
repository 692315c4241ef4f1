"""The small library: the mathematics of the book, in plain functions. It imports nothing else of ours.

Read it in this order, which is the book's:

1. `cohort.markov`: a cohort moves between health states, one cycle at a time, which gives its `cohort.trace`.
   `cohort.mortality` puts deaths first. `cohort.inferred_flows` and `cohort.deaths` find the moves behind a trace
   that comes from another model.
2. `cohort.timeline`: how much each cycle counts, the discount factor, and the present value.
3. `population.life_table` and `population.bands`: how long the general population lives, and how much it works.
4. `productivity.human_capital`: the hours that illness and premature death take, and their cost.
5. `productivity.valuation` and `productivity.friction`: the value of an hour, and the friction cost approach.
6. `decision.frontier`, `decision.net_benefit` and `decision.budget`: the ICER, net monetary benefit and budget impact.
7. `cohort.distributions`, `decision.sensitivity` and `decision.probabilistic`: uncertainty, and the EVPI.
8. `cohort.survival`, `cohort.partitioned` and `cohort.covariance`: fitted survival curves, and the states between them.
9. `decision.evly`, `decision.shortfall`, `productivity.time_use`, `decision.offsets` and `decision.drug_price`:
   the methods of the Institute for Clinical and Economic Review.

The other modules hold no economics, and can be skipped. `cohort.amounts`, `cohort.stepping` and `cohort.doubling` make
the sums fast, and `caching` lets them share cores. `numerals`, `cohort.expressions` and `cohort.parameters` read what
a user types. `errors` is how the library objects.

Symbols are those of the book's glossary: t is a cycle, T the last cycle, ℓ the length of a cycle in years, and s and j
are health states. `arrays` explains the shapes. Each formula names its source:

ČFES 2022
    The guideline of the Czech Society for Pharmacoeconomics on the societal perspective, by section.
ICER 2023
    The reference case of the Institute for Clinical and Economic Review.
standard
    Textbook mathematics, which both take for granted.
ours
    A convention of this library, where the sources leave the matter open.
"""
