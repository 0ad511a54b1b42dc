import os

import pytest

from wadl_field.files import write_atomic


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX links and permissions")
def test_a_linked_file_is_changed_where_it_lies_and_keeps_its_permissions(tmp_path):
    shared, link = tmp_path / "shared.toml", tmp_path / "link.toml"
    shared.write_bytes(b"old")
    shared.chmod(0o660)
    link.symlink_to(shared)
    write_atomic(link, "né")
    assert link.is_symlink() and shared.read_bytes() == "né".encode()
    assert shared.stat().st_mode & 0o777 == 0o660
    assert set(tmp_path.iterdir()) == {shared, link}
