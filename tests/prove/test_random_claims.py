import pytest
from random_claims import trial


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_no_verdict_on_a_random_claim_file_is_wrong(tmp_path, seed):
    verdicts, faults = trial(tmp_path, seed, 40, timeout=2, jobs=1)
    assert faults == []
    assert verdicts["proved"] >= 3 and verdicts["refuted"] >= 3
