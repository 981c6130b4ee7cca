"""A Monte Carlo run of 1,000 trials on 64 elements."""

from synthesis.hardware.random_errors import Errors, run_trials
from tests.benchmarks.timing import typical_seconds
from tests.designs import line, solved


def main():
    ideal = solved(line(64), "chebyshev", sll_db=-30)
    trials = typical_seconds(
        lambda seed: run_trials(ideal.measured.pattern, Errors(0.5, 3, 0.01), 1000, seed)
    )
    print(f"  {trials:.2f} s, with every trial's level measured and its cut kept")
