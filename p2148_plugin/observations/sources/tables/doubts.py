"""What the user should hear of a table that can be read: a height, a model, a column of quality, repeated times."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import islice

import numpy as np

from ....basics.i18n import tr
from ....basics.units import REFERENCE_HEIGHT
from ....files.tables.cells import column_of, numbers_in
from ....winds.refusals import option_text
from ..guess import SAME_HEIGHT
from .clocks.clock import Clock
from .clocks.head import Head
from .clocks.time_of_day import has_time_of_day, is_borne_out, with_time
from .clues import Clues, listed
from .descriptions import Column
from .elements import windiest
from .measures import height_column, heights_in_rows
from .names import bare_numbers_in, is_other_quantity, is_quality, model_in, subject_of_quality, words_of
from .preamble.mentions import height_mention, model_mention
from .refusals import where_text

_MOST_CODES = 8  # different values of a flag; a column with more is a score
_MOST_TRIED = 6  # clocks
_FEWEST_HOURS = 4  # different times of day; fewer numbers may as well be stations


def unplaced_height(clues: Clues, speed: Column, partners: Sequence[Column]) -> str:
    """Quote what the file says of a height, where none could be tied to the speed. `partners` are its vane and gust."""
    if speed.heights_in_section:
        return listed(list(speed.heights_in_section))
    if clues.has_names and not clues.producer.has_fixed_names:
        for text in speed.headings:
            if bare_numbers_in(text) - {REFERENCE_HEIGHT}:
                return listed([" ".join(speed.headings)])
        for partner in partners:
            if partner.height:
                return listed([partner.title])
    rows_at = height_column(clues)
    heights = {} if rows_at is None else heights_in_rows(clues, rows_at)
    if rows_at is not None and heights:
        return f"{clues.option_for([rows_at])}: {listed([f'{height:g}' for height in heights.values()], most=10)}"
    return height_mention(clues.about.general, _other_names(clues, speed), clues.table.delimiter)


def named_model(clues: Clues, speed: Column) -> str:
    """Return the model that the producer or the file names as the source of this speed."""
    producer = clues.producer
    if producer.model or (producer.has_fixed_names and not producer.is_model):
        return producer.model
    own = model_in(" ".join((*speed.headings, *speed.remarks)))
    return own or model_mention(clues.about.general, _other_names(clues, speed))


def quality_column(clues: Clues, speed: Column) -> Column | None:
    """Return the column that seems to rate this speed, if neither its producer's flags nor the user apply it."""
    if clues.producer.flags or clues.options.quality:
        return None
    own_words = set(words_of(f"{speed.title} {speed.explanation} wind speed").split())
    titles = Counter(column.title for column in clues.columns)

    def rates_the_speed(column: Column) -> bool:
        if column == speed or not is_quality(column.title) or is_other_quantity(column.explanation):
            return False
        if column.height and speed.height and abs(column.height - speed.height) > SAME_HEIGHT:
            return False
        subject = subject_of_quality(column.title)
        is_one_of_many = not subject and not column.height and titles[column.title] > 1
        return column.number == speed.number + 1 if is_one_of_many else subject <= own_words

    columns = list(filter(rates_the_speed, clues.columns))
    if any(clues.has_condition_on(column.number) for column in columns):
        return None
    return min(columns, key=lambda column: abs(column.number - speed.number - 0.5), default=None)


def quality_advice(clues: Clues, column: Column) -> str:
    """Say that a column of quality is not applied, with a condition that the first records often meet."""
    cells = Counter(cell.strip() for cell in clues.cells(column.number))
    scores = numbers_in(clues.cells(column.number))
    scores = scores[~np.isnan(scores)]
    if len(np.unique(scores)) > _MOST_CODES:
        example = f"{column.option}>={np.sort(scores)[(len(scores) - 1) // 2]:g}"
    else:
        example = f"{column.option}={max(cells, key=cells.__getitem__, default='')}"
    return tr(
        "The column '{name}' seems to rate the wind's quality, and is not applied. Look up what its values mean, and "
        "keep the good records with a condition, as in {option}.",
        name=column.option,
        option=where_text(clues, example),
    )


def repeats_advice(clues: Clues, head: Head, clock: Clock, speed: int, taken: Collection[int | None]) -> str:
    """Propose the option that ends the repeated times whose speeds disagree, if the rows of `head` show one."""

    def cells(column: int) -> list[str]:
        return [cell.strip() for cell in column_of(head.rows, column)]

    speeds = cells(speed)

    def times_by(some_clock: Clock) -> list[Hashable]:
        return list(zip(head.stations(), head.seconds(some_clock).tolist()))

    if not _disagree(times_by(clock), speeds):
        return ""
    others = [column for column in range(len(clues.header)) if column not in taken]
    kinds = {column: Counter(cells(column)) for column in others}
    recurring = [column for column in others if 1 < len(kinds[column]) <= len(speeds) / 2]
    recurring.sort(key=lambda column: len(kinds[column]))

    def separator(times: list[Hashable]) -> int | None:
        """Return the column with the fewest kinds within each of which the speeds agree."""
        return next((each for each in recurring if not _disagree(list(zip(times, cells(each))), speeds)), None)

    # A date may lack its time of day and also hold several kinds of row. The next run then finds those.
    longer_clocks = list(islice(_longer_clocks(head, clock, others), _MOST_TRIED))
    enough = [longer for longer in longer_clocks if not _disagree(times_by(longer), speeds)]
    if not enough and not clock.time:
        enough = [longer for longer in longer_clocks if separator(times_by(longer)) is not None]
    if enough:
        name = clues.option_for(enough[0].time[len(clock.time) :])
        option = option_text("time", clues.option_for(enough[0].columns))
        return tr("If '{name}' is part of the time, add it: {option}.", name=name, option=option)
    column = separator(times_by(clock))
    if column is None:
        return ""
    return _separating_advice(clues, column, kinds[column], has_stations=head.station is not None)


def _longer_clocks(head: Head, clock: Clock, others: Sequence[int]) -> Iterator[Clock]:
    """Yield the clock with each other column that could be its time of day, its hour or the minutes of its hour."""
    if len(clock.time) != 1 and has_time_of_day(head.seconds(clock)):
        return
    for column in others:
        longer = with_time(head, clock, [*clock.time, column])
        if len(set(head.cells(column))) < _FEWEST_HOURS or not is_borne_out(head, longer):
            continue
        yield longer
        if not clock.time and column + 1 in others:
            with_minutes = with_time(head, clock, [column, column + 1])
            if is_borne_out(head, with_minutes):
                yield with_minutes


def _separating_advice(clues: Clues, column: int, kinds: Counter[str], has_stations: bool) -> str:
    name = clues.option_for([column])
    kind = windiest(kinds) or kinds.most_common(1)[0][0]
    advice = tr(
        "The column '{name}' tells them apart ({kinds}). Keep one kind, as in {option}.",
        name=name,
        kinds=listed(list(kinds), most=8),
        option=where_text(clues, f"{name}={kind}"),
    )
    if has_stations or windiest(kinds) or column == height_column(clues):
        return advice
    return f"{advice} {tr('If they are stations, give {option} instead.', option=option_text('station', name))}"


def _disagree(keys: Sequence[Hashable], speeds: Sequence[str]) -> bool:
    """Tell whether any two records with the same key have different speeds."""
    found: dict[Hashable, set[str]] = defaultdict(set)
    for key, speed in zip(keys, speeds):
        if re.search(r"\d", speed):
            found[key].add(speed)
    return any(len(own) > 1 for own in found.values())


def _other_names(clues: Clues, speed: Column) -> list[str]:
    return [column.name for column in clues.columns if column != speed]
