"""format_1/ was built by version 1.0.0 and is never rebuilt: users have such folders."""

from pathlib import Path

import pytest

from aspiration.study.tables import read_rows, read_table

FROZEN = Path(__file__).parent / "format_1"


def test_old_results_still_open():
    table = read_table(FROZEN / "chances.csv").set_index("method")
    assert table.loc["exact", "graph"] == "tail.csv"
    assert table.loc["simulate", "low_c"] < table.loc["simulate", "rho_c"]


def test_an_old_config_still_gives_its_tables(fresh):
    fresh.snakemake("tables", "--configfile", FROZEN / "config.yaml")
    tables = sorted(FROZEN.glob("*.csv"))
    assert {table.name for table in tables} == set(fresh.tables("format_1"))
    for table in tables:
        rebuilt = read_rows(fresh.path / "results/format_1" / table.name)
        for old, new in zip(read_rows(table), rebuilt, strict=True):
            assert list(old) == [column for column in new if column in old]
            # A faster simulator may draw other numbers. Validation holds it to the exact ones.
            if old.get("method") != "simulate" and table.stem != "validation":
                for column, value in old.items():
                    is_real = isinstance(value, float)
                    assert new[column] == (pytest.approx(value, rel=1e-8) if is_real else value)
