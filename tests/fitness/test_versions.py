import pytest

from lotsmith.fitness import versions


def test_the_source_hash_sees_deep_files_and_refuses_to_hash_nothing(tmp_path):
    for package in versions._PACKAGES:
        with pytest.raises(RuntimeError, match=f"{package}: holds no source"):
            versions._source_hash(tmp_path)
        (file := tmp_path / package / "deep" / "module.py").parent.mkdir(parents=True)
        file.write_text("one = 1")
    before = versions._source_hash(tmp_path)
    file.write_text("one = 2")
    assert versions._source_hash(tmp_path) != before
