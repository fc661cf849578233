import random
import subprocess
import sys
from pathlib import Path

BENCH = Path(__file__).parents[2] / "bench.py"


def write_corpora(directory):
    rng = random.Random(1)

    def words(letters):
        return sorted({"".join(rng.choices(letters, k=rng.randint(4, 18))) for _ in range(300)})

    latin = words("abcdefgh")
    (directory / "words").write_text("\n".join(latin))
    for name, pool, count in (
        ("english", latin, 3),
        ("russian", words("абвгдеж"), 3),
        ("c++", latin, 8),
        ("web-log", latin, 20),
    ):
        lines = (" ".join(rng.choices(pool, k=count)) for _ in range(300))
        (directory / name).write_text("\n".join(lines), encoding="utf-8")


def test_every_suite_runs_and_agrees_with_its_peers(tmp_path):
    write_corpora(tmp_path)
    command = [sys.executable, BENCH, tmp_path, "--quick", "--chart", tmp_path / "chart.svg"]
    result = subprocess.run(command, check=False, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("### ") == 20 and "| Mean, warm | Lowest cell |" in result.stdout
    assert "DuckDB" in (tmp_path / "chart.svg").read_text()
