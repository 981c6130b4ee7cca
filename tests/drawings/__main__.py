"""``python -m tests.drawings`` draws the manual's SVG pictures again."""

from pathlib import Path

from tests.drawings import feeds, requirements

DRAWINGS = {
    "angles": requirements.angles,
    "masks": requirements.masks,
    "feeds": feeds.networks,
    "partitions": feeds.partitions,
}

if __name__ == "__main__":
    for name, draw in DRAWINGS.items():
        (Path(__file__).parents[2] / "docs" / f"{name}.svg").write_text(draw().svg(), "utf-8")
