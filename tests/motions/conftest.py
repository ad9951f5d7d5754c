import pytest

from rsdra import read_record


@pytest.fixture
def read(tmp_path):
    def read(content, name="record.any", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return read_record(tmp_path / name, **options)

    return read
