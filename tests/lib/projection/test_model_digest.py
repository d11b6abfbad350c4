"""A saved ensemble opens with the model that it was fitted with, and with no other."""

import json
from dataclasses import dataclass, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

import epifootprint as ef
from epifootprint.projection.model_digest import digest_of, matches
from support.article import DATA
from support.messages import refused
from support.strategies import extended_models, latent_rates

OLD_FILE = DATA / "model_v2.yaml"
FIT = ef.read_fit(OLD_FILE)
OLD_DIGEST = "sha256-37ad6bbf3664"

# As the manifest declares a model's fields. The library's tests run without the workflow.
RECORDED = TypeAdapter(dict[str, dict[int, float] | float | None])

any_sizes = st.dictionaries(
    st.integers(1, 2000), st.floats(1e-320, 1e300) | st.integers(1, 10**7), min_size=1, max_size=60
).map(ef.Sizes)


@dataclass(frozen=True, kw_only=True)
class Wider(ef.Model):
    waning: float = 0.5


def edited(path, folder, old, new):
    assert old in path.read_text()
    (folder / "edited.yaml").write_text(path.read_text().replace(old, new))
    return folder / "edited.yaml"


def test_other_sizes_with_the_same_mean_plus_variance_are_refused(tmp_path):
    fit = replace(FIT, model=replace(FIT.model, workplaces={10: 1}))
    ef.write_model(fit, tmp_path / "fit.yaml")
    assert ef.read_fit(tmp_path / "fit.yaml") == fit
    with refused("damaged", "edited.yaml"):
        ef.read_fit(edited(tmp_path / "fit.yaml", tmp_path, "  10: 1.0", "  4: 1\n  8: 1"))


@pytest.mark.parametrize(
    ("old", "new"),
    [("gamma: 0.25", "gamma: 0.2"), ("immune_share: 0.0", "immune_share: 0.1"), ("0.367", "0.4")],
)
def test_an_edited_model_is_refused_under_either_digest(tmp_path, old, new):
    ef.write_model(FIT, tmp_path / "new.yaml")
    for path, digest in ((OLD_FILE, OLD_DIGEST), (tmp_path / "new.yaml", digest_of(FIT.model))):
        assert digest in path.read_text()
        changed = edited(path, tmp_path, old, new)
        assert ef.read_model(changed) != FIT.model
        with refused("damaged", "edited.yaml"):
            ef.read_fit(changed)


@pytest.mark.parametrize("digest", [OLD_DIGEST, "fields-9666692043ee"])
def test_saved_digests_hold_when_the_model_gains_a_field_until_that_is_set(digest):
    assert matches(digest, FIT.model)
    assert matches(digest, Wider(**vars(FIT.model)))
    assert not matches(digest, Wider(**vars(FIT.model), waning=0))


@given(extended_models(households=any_sizes, workplaces=any_sizes, mu=latent_rates))
def test_a_model_keeps_every_digit_in_its_file_and_in_a_manifest(tmp_path_factory, model):
    path = tmp_path_factory.mktemp("saved") / "model.yaml"
    ef.write_model(model, path)
    recorded = RECORDED.dump_json(RECORDED.validate_python(vars(model)))
    fields = RECORDED.validate_python(json.loads(recorded))
    for opened in (ef.read_model(path), ef.Model(**fields)):
        assert opened == model
        assert digest_of(opened) == digest_of(model)
