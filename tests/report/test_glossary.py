"""The manual and the pages share one glossary."""

from pathlib import Path

from fwtheory import symbols
from fwtheory.claims.catalogue import catalogue
from fwtheory.methods.rules import RULES
from fwtheory.report.glossary import SYMBOLS, TERMS, as_markdown, terms_in


def test_the_manual_has_the_glossary_of_the_pages():
    """After a change to glossary.py, paste what `as_markdown()` gives."""
    assert (Path(__file__).parents[2] / "docs/glossary.md").read_text().endswith(as_markdown())


def test_every_method_and_rule_of_the_catalogue_is_spelt_out():
    methods = {method for claim in catalogue().values() for method in claim.methods}
    assert methods | set(RULES) <= set(TERMS)
    assert all(hasattr(symbols, name) for name in SYMBOLS)


def test_the_experiments_abbreviations_are_spelt_out():
    for abbreviation in ("FW", "NEP FW", "NEP FC", "FC", "AFW", "PFW"):
        assert any(f"({abbreviation})" in term.meaning for term in terms_in(abbreviation))


def test_a_term_is_found_only_as_a_whole_word():
    found = terms_in("method: nep-fc-model (open-loop), with ψ/ξ")
    assert [term.name for term in found] == ["t", "ξ", "ψ", "nep-fc-model", "open-loop"]
