"""A Monte Carlo run of 1,000 trials on 64 elements, beside as many solves."""

from synthesis.analysis.tolerance import Errors, run_trials
from tests.benchmarks.timing import report, typical_seconds
from tests.designs import line, solved


def main():
    ideal = solved(line(64), "chebyshev", sll_db=-30)
    trials = typical_seconds(
        lambda seed: run_trials(ideal.measured.pattern, Errors(0.5, 3, 0.01), 1000, seed)
    )
    amplitudes = ideal.weights.real.tolist()
    solve = typical_seconds(lambda _: solved(line(64), "weights", amplitudes=amplitudes))
    report("1,000 trials against 1,000 calls of solve()", trials, 1000 * solve)
