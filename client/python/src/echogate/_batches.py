"""Many searches in one call."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sized

from . import _inputs
from ._connection import Connection
from ._devices import Device
from ._errors import EchogateError, InvalidInputError, warn
from ._inputs import Gate
from ._pulse import Pulse, pulse_of
from ._schema import Fields, Message

_MANY = "SynthesisService/SynthesizeMany"

# A message holds about this many entries of matrices.
_ENTRIES = 4096


def search(
    connection: Connection, setup: Fields, device: Device, gates: Iterable[Gate]
) -> Generator[Pulse, None, None]:
    setup = {**setup, "device": device._choice}
    if isinstance(gates, Sized):
        targets = list(_targets(gates))
        setup["batch_size"] = max(setup["batch_size"], len(targets))
        size = max(1, _ENTRIES // device.levels**2)
        lists: Iterable[list[Fields]] = [targets[first : first + size] for first in range(0, len(targets), size)]
    else:
        lists = ([target] for target in _targets(gates))
    answers = _together if _has_many(connection) else _one_by_one
    warned: set[str] = set()
    for target, response in answers(connection, setup, lists):
        pulse = pulse_of(response, {**setup, "target": target}, device, connection, None)
        warn([warning for warning in pulse.warnings if warning not in warned])
        warned.update(pulse.warnings)
        yield pulse


def _targets(gates: Iterable[Gate]) -> Iterator[Fields]:
    for index, gate in enumerate(gates):
        try:
            yield _inputs.target(gate)
        except InvalidInputError as error:
            raise InvalidInputError(f"gates[{index}]: {error}") from None


def _has_many(connection: Connection) -> bool:
    """Asks with an empty call, because gates that a refused call had drawn could not be put back."""
    try:
        with connection.exchange(_MANY, []) as responses:
            list(responses)
    except EchogateError as error:
        if error.status == "UNIMPLEMENTED":
            return False
        raise
    return True


def _together(connection: Connection, setup: Fields, lists: Iterable[list[Fields]]) -> Iterator[tuple[Fields, Message]]:
    sent: deque[Fields] = deque()

    def requests() -> Iterator[Fields]:
        yield {"setup": setup}
        for targets in lists:
            sent.extend(targets)
            yield {"targets": targets}

    with connection.exchange(_MANY, requests(), lazy=True) as responses:
        for response in responses:
            for result in response.results:
                yield sent.popleft(), result


def _one_by_one(
    connection: Connection, setup: Fields, lists: Iterable[list[Fields]]
) -> Iterator[tuple[Fields, Message]]:
    for targets in lists:
        for target in targets:
            with connection.stream("SynthesisService/Synthesize", {**setup, "target": target}) as responses:
                *_, last = responses
            yield target, last
