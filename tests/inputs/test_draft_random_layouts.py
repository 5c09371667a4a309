"""Random designs in random layouts. `python tests/random_layouts.py 2000` tries many more."""

from collections import Counter

from random_layouts import outcome


def test_no_draft_is_wrong_and_few_ask(tmp_path, monkeypatch):
    verdicts = Counter()
    for seed in range(40):
        (tmp_path / str(seed)).mkdir()
        monkeypatch.chdir(tmp_path / str(seed))
        verdict, printed = outcome(seed)
        assert verdict != "wrong", f"seed {seed}\n{printed}"
        verdicts[verdict] += 1
    assert verdicts["asked"] <= verdicts.total() / 10
