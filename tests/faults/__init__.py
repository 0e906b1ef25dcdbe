import pytest

pytest.register_assert_rewrite("tests.faults.scenarios", "tests.faults.sites")
