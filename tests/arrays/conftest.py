import pytest

from tests.arrays.samples import arithmetic


@pytest.fixture
def F(request):
    return arithmetic(request.param)
