import pytest

from mallotus.components._shared.rim import rim_share
from mallotus.coupler import Grid


@pytest.mark.parametrize("cells", [1, 2, 5, 16])
def test_the_rim_has_its_true_area_in_any_cells(cells):
    grid = Grid.box((cells, 2 * cells), 200e3 / cells)
    assert grid.total(1 - rim_share(grid, 30e3)) == pytest.approx(140e3 * 340e3)
