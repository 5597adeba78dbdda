import re
from itertools import combinations

import numpy as np
import pytest

from p2148.p2148_plugin.files.pages.markers import Paper, named_markers, numbered_markers

PAPER = Paper(width=180, height=150, radius=1, measure=lambda text: (1.6 * len(text), 3))


def numbers_in(text):
    runs = re.findall(r"(\d+)(?:–(\d+))?", text)
    return [number for first, last in runs for number in range(int(first), int(last or first) + 1)]


def boxes_of(markers):
    for marker in markers:
        yield marker, (marker.x - 0.7, marker.y - 0.7, marker.x + 0.7, marker.y + 0.7)
        width, height = PAPER.measure(marker.text)
        x, y = marker.x + marker.offset[0], marker.y + marker.offset[1]
        yield marker, (x - width / 2, y - height / 2, x + width / 2, y + height / 2)


@pytest.mark.parametrize(("count", "spread"), [(1, 1), (7, 0), (30, 2), (30, 40), (200, 12), (300, 60)])
def test_every_site_has_one_number_on_its_marker_and_nothing_overlaps(count, spread):
    xy = np.clip(np.random.default_rng(count).normal([90, 75], spread, (count, 2)), 1, [179, 149])
    given = list(range(3, count + 3))
    markers, numbers = numbered_markers(xy, given, PAPER)
    assert sorted(numbers) == given
    assert sorted(site for marker in markers for site in marker.sites) == list(range(count))
    for marker in markers:
        assert numbers_in(marker.text) == sorted(numbers[site] for site in marker.sites)
        assert marker.text.count(",") < 3
        assert (marker.x, marker.y) == pytest.approx(xy[marker.sites].mean(axis=0))
    boxes = [box for _, box in boxes_of(markers)]
    assert all(left >= 0 and top >= 0 and right <= 180 and bottom <= 150 for left, top, right, bottom in boxes)
    assert not [
        (a, b) for a, b in combinations(boxes, 2) if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
    ]


def test_sites_keep_their_numbers_and_share_a_marker_only_where_they_must():
    xy = np.array([(100, 50), (20, 20), (20.5, 20), (20, 20.5), (100, 50), (60, 120)], float)
    markers, numbers = numbered_markers(xy, [1, 2, 3, 4, 5, 6], PAPER)
    assert ([marker.text for marker in markers], numbers) == (["1, 5", "2–4", "6"], [1, 2, 3, 4, 5, 6])


def test_names_are_given_only_where_all_fit():
    row = np.array([(80 + 5 * step, 75) for step in range(8)], float)
    assert [marker.text for marker in named_markers(row[:2], ["Horns Rev 1", "Horns Rev 2"], PAPER)] == [
        "Horns Rev 1",
        "Horns Rev 2",
    ]
    assert named_markers(row, ["Horns Rev 1"] * 8, PAPER) is None
