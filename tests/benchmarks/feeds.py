"""The exact cluster solver against the genetic algorithm, at 20 elements."""

from tests.benchmarks.timing import report, typical_seconds
from tests.designs import line, solved


def clustered(**keys):
    def work(seed):
        return solved(line(20), "clustered", seed=seed, **keys)

    return work(0).metrics, typical_seconds(work, budget=1)


def main():
    for size, level in ((2, -30), (3, -30), (4, -30), (5, -30), (1, -25), (2, -20)):
        (exact, ours), (bred, theirs) = (
            clustered(size=size, sll_db=level, solver=s) for s in ("exact", "genetic")
        )
        report(f"clusters of {size}, mask {level} dB", ours, theirs)
        print(
            f"      SLL {exact.sll_db:.2f} against {bred.sll_db:.2f} dB, "
            f"D {exact.directivity:.2f} against {bred.directivity:.2f}"
        )
    report("the best 8 clusters of 20 against one genetic run", clustered(count=8)[1], theirs)
